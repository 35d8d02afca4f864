# The filter: how much a bond must trade on a day for its yield to count.

parameters:
  filter_months: {value: 3, min: 1, says: Months over which the ratios are averaged, clause: A(b)(iii)}
  default_min_trades:
    value: 3
    min: 0
    says: Deals needed when there is neither a ratio nor a committee's filter
    assumption: The source gives no starting filter.
  default_min_amount_cr: {value: 15, min: 0, says: And the ₹ crore needed}

tables:
  filter_ratios:
    says: The least traded three-star point against the most traded, over last month
    clause: A(b)(iii)
    assumption: Trades and volume each have their own least and most. A point with no trades is left out.
    every: month
    from: nodal_points
    steps:
      three_stars: {keep: grade = '***'}
      trading:     {join: last_month, match: security, take: {month_trades: trades, month_amount_cr: amount_cr}}
      ratios:
        group: []
        compute:
          trades_ratio: min(month_trades) / max(month_trades)
          amount_ratio: min(month_amount_cr) / max(month_amount_cr)

  filter:
    for_each: []
    keys: []
    steps:
      month: {derive: {month: month_start(date)}}
      committee:
        join: gsec_filter
        match: month
        take: {set_trades: min_trades, set_amount_cr: min_amount_cr}
      ratios:
        join: filter_ratios
        dates:
          since: add_months(month_start(date), 1 - filter_months)
          including_today: true
        take: {trades_ratio: mean(trades_ratio), amount_ratio: mean(amount_ratio)}
        assumption: As many months as exist, when there are fewer.
      busiest:
        join: activity
        take: {most_trades: max(trades), most_amount_cr: max(amount_cr)}
        assumption: The ratios apply to the day's highest count of deals and its highest volume in one bond.
      trades:
        waterfall: min_trades
        levels:
          committee: {value: set_trades}
          ratio:     {value: trades_ratio * most_trades, clause: A(b)(iii)}
          default:   {value: default_min_trades}
      amount:
        derive:
          min_amount_cr: coalesce(set_amount_cr, amount_ratio * most_amount_cr, default_min_amount_cr)

  traded:
    says: Yields of the bonds that pass the filter
    from: activity
    steps:
      filter: {join: filter, take: [min_trades, min_amount_cr]}
      whole:
        require: min_amount_cr is not null
        message: published_gsec_filter gives no min_amount_cr for this day. Add it.
      passes:
        keep: trades >= min_trades and amount_cr >= min_amount_cr
        says: The bond traded enough to pass the day's filter
        clause: A(b)(iii)
      venue:
        derive:
          screen_is_enough: screen_trades >= min_trades and screen_amount_cr >= min_amount_cr
          traded_yield: if(screen_is_enough, screen_yield, last_yield)
          traded_price: if(screen_is_enough, screen_price, last_price)
          counted_trades: if(screen_is_enough, screen_trades, trades)
          counted_amount_cr: if(screen_is_enough, screen_amount_cr, amount_cr)
        says: Reported deals count only when NDS-OM alone falls short
        clause: A(b)(iii), note
