# The corrections that v1.1, v2.1 and v3.1 share.

parameters:
  market_lot_cr:
    value: 5
    min: 0
    says: The market lot, in ₹ crore; a smaller deal is an odd lot
    assumption: The source does not speak of odd lots.
  lowest_nominal_yield:
    value: 0.5
    says: A lower yield is a slip, unless the bond is inflation-indexed
    assumption: The source sets no limit.
  bill_close_time: {value: 17:00, says: "Deals in bills done later do not count, as in the T-bill curve"}
  bill_outlier_sd: {value: 3, min: 0, says: Deals in bills further than this many SD from their bucket's mean do not count}

lists:
  bill_buckets:
    says: The T-bill curve's buckets of residual days
    rows:
      - {bucket: 14D, from: 1,   to: 16}
      - {bucket: 1M,  from: 17,  to: 45}
      - {bucket: 2M,  from: 46,  to: 71}
      - {bucket: 3M,  from: 72,  to: 115}
      - {bucket: 6M,  from: 116, to: 200}
      - {bucket: 9M,  from: 201, to: 300}
      - {bucket: 12M, from: 301}

# An inflation-indexed bond's yield may be near or below zero, and a quote may have one side.
inputs:
  gsec_securities:
    columns:
      kind: {one_of: [fixed, floating, inflation, option, special]}  # oil bonds and the like stay off the curve
  gsec_trades:
    columns:
      yield: {min: -2.5}
  gsec_quotes:
    columns:
      bid_yield:   {min: -2.5, may_be_empty: true}
      offer_yield: {min: -2.5, may_be_empty: true}

outputs:
  prices: {min: -2.5}

tables:
  mandatory_inputs:
    says: The mandatory tenors, each of which should have an input
    for_each: curve_tenors
    steps:
      mandatory: {keep: tenor_years in mandatory_tenors}
      chosen:    {join: chosen, match: tenor_years, take: {chosen_bond: security}}
      nodal:     {join: nodal_yields, match: tenor_years, take: {nodal_bond: security, nodal_yield: yield}}
      cause:
        derive:
          cause: >-
            if(nodal_bond is null, 'no bond of that year passed the filter, and it has no nodal point',
              concat(nodal_bond, ' did not trade and has no previous yield'))
      has_input:
        require: chosen_bond is not null or nodal_yield is not null
        otherwise: warn
        message: "the mandatory tenor {tenor_years} has no input: {cause}"
        clause: Summary 2

changes:
  # A one-sided quote is an ordinary row, which does not count.
  - replace: inputs.gsec_quotes.columns.bid_amount_cr
    with: {type: number, unit: crore, may_be_empty: true, min: 0, max: 500000}
  - replace: inputs.gsec_quotes.columns.offer_amount_cr
    with: {type: number, unit: crore, may_be_empty: true, min: 0, max: 500000, aliases: [ask amount]}
  - replace: inputs.gsec_quotes.columns.bids.min
    with: 0
  - replace: inputs.gsec_quotes.columns.offers.min
    with: 0
  - after: quoted.known
    add:
      two_way:
        keep: bid_yield is not null and offer_yield is not null and bid_amount_cr > 0 and offer_amount_cr > 0
        says: Only quotes with both a bid and an offer
        clause: A(b)(v)
      nominal:
        require: kind = 'inflation' or least(bid_yield, offer_yield) >= lowest_nominal_yield
        otherwise: bad_row
        message: "{security} is quoted at {bid_yield} and {offer_yield}, too low for a bond that is not inflation-indexed."

  # Only an inflation-indexed bond can have a yield near zero.
  - before: deals.yield
    add:
      low: {derive: {too_low: "coalesce(kind <> 'inflation' and yield < lowest_nominal_yield, false)"}}
      in_percent:
        require: not too_low or count(if(too_low, yield)) <= count() / 2
        says: If most of a day's yields are too low, they are not in percent
        message: &too_low >-
          {security} has a yield of {yield}, too low for a bond that is not inflation-indexed.
          Write yields in percent, as in 6.54, or correct the bond's kind in gsec_securities.
      nominal: {require: not too_low, otherwise: bad_row, message: *too_low}
  - after: nodal_yields.yesterday
    add:
      in_percent:
        require: previous_yield >= lowest_nominal_yield
        message: "{security} was valued at {previous_yield} the day before. Write published yields in percent, as in 6.54."

  # An odd lot does not set the last traded yield.
  - replace: activity.latest
    with:
      derive:
        on_screen: venue = 'nds_om'
        full_lot: amount_cr / trades >= market_lot_cr
        counts: full_lot or not any(full_lot)
        counts_on_screen: on_screen and (full_lot or not any(on_screen and full_lot))
        is_last: counts and coalesce(trade_time = max(if(counts, trade_time)), true)
        is_last_on_screen: counts_on_screen and coalesce(trade_time = max(if(counts_on_screen, trade_time)), true)
      per: security
      says: The bond's last deals, on all venues and on NDS-OM alone
      assumption: Deals under the market lot set the yield only on a day with no larger deal.

  # A nodal point's quotes are also an input when they pass the filter.
  - after: market.flags
    add:
      nodal_quotes:
        derive: {nodal_quotes_pass: nodal and (quote_side_cr >= nodal_side_cr or quotes_pass or together_pass)}
        says: A nodal point's quotes are enough if each side is large, or if they pass the filter alone or with its trades
        clause: A(b)(v), (vii) and (ix)
  - replace: chosen.claim.nodal_quotes
    with: {value: 4, when: nodal_quotes_pass, clause: "A(b)(v), (vii) and (ix)"}
  - replace: nodal_yields.today.derive.market_yield
    with: coalesce(traded_yield, if(nodal_quotes_pass, quote_yield))
  - replace: prices.market.derive.quotes_count
    with: >-
      case
        when kind = 'inflation' then quote_side_cr >= inflation_side_cr
        when nodal then quote_amount_cr >= nodal_total_cr or nodal_quotes_pass
        else quotes_pass or together_pass
      end

  # A new bond is the input when its tenor's nodal point is not.
  - replace: chosen.claim.new_bond
    with:
      value: 1
      when: traded and is_new and (nodal_yield is null or traded_yield < nodal_yield or busier)
      says: >-
        A bond issued this month is the input if no nodal point of its year traded, or if it yields less
        than that point, or has more trades and volume
      clause: A(b)(xii)

  # Only the deals in bills that the T-bill curve counts.
  - after: traded_bills.running
    add:
      size:
        keep: amount_cr / trades >= market_lot_cr
        says: Small deals do not count
        assumption: The source says only "traded". This step and the next four are the T-bill curve's tests of a deal.
      close:       {keep: trade_time is null or trade_time <= bill_close_time, says: Deals after the close do not count}
      own_account: {keep: not constituent, says: Clients' deals carry a mark-up}
      bucket:      {bucket: residual_days, into: bill_buckets}
      outliers:
        drop_outliers: yield
        per: bucket
        weight: amount_cr
        times: trades
        beyond_sd: bill_outlier_sd
        min_count: 3
        says: Drop deals far from the amount-weighted mean of their bucket

  # Any mandatory tenor without an input gives a warning, whatever the cause.
  - remove: proxies.has_history
  - after: inputs.proxies
    add:
      mandatory: {join: mandatory_inputs, take: {mandatory_tenors_checked: count()}, says: Warn of each mandatory tenor that has no input}

  # A floating, indexed or callable bond has a price only from a traded price.
  - replace: prices.price
    with:
      derive:
        has_deal_price: method = 'traded' and traded_price is not null
        price: >-
          round(case
            when not plain then traded_price
            when has_deal_price then bond_price(yield, coupon, settlement_date, maturity_date, nds_om)
            else bond_price(yield, coupon, settlement_date, maturity_date, valuation)
          end, 4)
        reason: >-
          case
            when yield is null and plain then 'too few inputs to fit a curve'
            when yield is null and price is not null then 'no coupon is given, so the traded price gives no yield'
            when yield is null then 'no traded or quoted yield, and only a plain bond has a model price'
            when price is null then 'no traded price, and only a plain bond has a price from its yield'
          end
      says: The clean price follows from the yield
      assumption: >-
        A deal that reports a price keeps NDS-OM's convention, so that the price is the traded one even with
        one coupon left. A floating, indexed or callable bond has a price only if it traded at one.
  # The price stays last, so that it is worked out for all days at once.
  - before: prices.price
    add:
      nominal:
        require: kind = 'inflation' or yield >= lowest_nominal_yield
        otherwise: warn
        message: "{security} is valued at a yield of {yield}, too low for a bond that is not inflation-indexed. Check its price."
