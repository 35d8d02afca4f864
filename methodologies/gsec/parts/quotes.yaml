# Market observable and tradable (MOT) quotes.

parameters:
  max_quote_spread_bp: {value: 10, min: 0, says: The widest bid and offer that count, clause: A(b)(v)}
  nodal_side_cr:       {value: 10, min: 0, says: "₹ crore a side, each time, for a nodal point to be an input", clause: A(b)(v)}
  nodal_total_cr:      {value: 10, min: 0, says: ₹ crore in all for a nodal point's quotes to value it, clause: D(ii)}
  inflation_side_cr:   {value: 5, min: 0, says: "₹ crore a side, each time, for an inflation-indexed bond", clause: A(b)(v)}

lists:
  quote_times:
    says: When a bond must be quoted, and whether an inflation-indexed bond must be too
    clause: A(b)(v)
    rows:
      - {time: 12:00, for_inflation: true}
      - {time: 14:00, for_inflation: false}
      - {time: 16:00, for_inflation: true}

tables:
  quoted:
    says: Bonds with tight two-way quotes at every set time
    from: gsec_quotes
    steps:
      known:
        join: gsec_securities
        match: security
        take: kind
        unmatched: warn
        message: "{security} is not in gsec_securities, so this quote is left out"
      set_time: {join: quote_times, match: time, take: for_inflation, unmatched: drop, says: Only quotes at the set times}
      needed:   {keep: kind <> 'inflation' or for_inflation, says: An inflation-indexed bond is not needed at this time}
      tight:    {keep: abs(bid_yield - offer_yield) <= max_quote_spread_bp / 100, clause: A(b)(v)}
      each_time:
        group: [security, kind, time]
        compute:
          side_cr: least(sum(bid_amount_cr), sum(offer_amount_cr))
          amount_cr: sum(bid_amount_cr + offer_amount_cr)
          orders: sum(bids + offers)
          mid: mean((bid_yield + offer_yield) / 2, bid_amount_cr + offer_amount_cr)
      whole_day:
        group: [security, kind]
        compute:
          times: count()
          quote_side_cr: min(side_cr)
          quote_amount_cr: sum(amount_cr)
          quote_orders: sum(orders)
          quote_yield: round(mean(mid, amount_cr), 4)
        says: The yield is the mid, weighted by amount
        assumption: Amounts and counts of bids and offers are added over the set times.
      times_needed:
        join: quote_times
        take:
          all_times: count()
          inflation_times: count(if(for_inflation, time))
      every_time:
        keep: times = if(kind = 'inflation', inflation_times, all_times)
        says: The bond was tightly quoted at every set time
        clause: A(b)(v)
