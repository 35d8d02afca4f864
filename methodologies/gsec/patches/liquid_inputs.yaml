# fbil2026: the inputs are the liquid bonds of the last five days, and four rates of the T-bill curve.

parameters:
  liquid_days:
    value: 5
    min: 1
    says: Days of trading over which a bond's liquidity is judged
    assumption: Reported. They are taken to end today, so the choice is made afresh each day.
  liquid_trades:       {value: 15, min: 0, says: Deals in those days that make a bond liquid, assumption: Reported.}
  liquid_amount_cr:    {value: 75, min: 0, says: The ₹ crore traded in those days that make a bond liquid, assumption: Reported.}
  input_beyond_years:  {value: 1, min: 0, says: No bond with this long or less to run is an input, assumption: Reported.}
  input_spacing_years: {value: 0.25, min: 0, says: Liquid inputs lie further apart than this, assumption: Reported.}
  default_min_trades:
    says: Deals needed when the committee has set no filter
    assumption: Inferred. With no monthly nodal points there is no ratio; 3 deals and ₹15 crore are a liquid bond's daily share.

lists:
  long_buckets:
    says: The residual years of the buckets that each have an input
    assumption: Reported.
    rows:
      - {long_bucket: 14 to 18 years,  from: 14.01, to: 18}
      - {long_bucket: 18 to 22 years,  from: 18.01, to: 22}
      - {long_bucket: 22 to 26 years,  from: 22.01, to: 26}
      - {long_bucket: 26 to 30 years,  from: 26.01, to: 30}
      - {long_bucket: 30 to 38 years,  from: 30.01, to: 38}
      - {long_bucket: beyond 38 years, from: 38.01}
  bill_tenors:
    says: The T-bill curve's rates that are inputs
    assumption: Inferred. FBIL's zero rates at 3, 6 and 12 months equal its T-bill rates.
    rows:
      - {tenor: 7D,  tenor_years: 0.0192}
      - {tenor: 3M,  tenor_years: 0.25}
      - {tenor: 6M,  tenor_years: 0.5}
      - {tenor: 12M, tenor_years: 1}

tables:
  recent_trading:
    says: Each bond's trading over the last five days
    from: activity
    dates: {last: liquid_days, including_today: true, per: []}
    steps:
      totals:
        group: security
        compute: {recent_trades: sum(trades), recent_amount_cr: sum(amount_cr)}

  candidates:
    says: The bonds that could be inputs
    from: bonds
    steps:
      years:    {derive: {residual_years: "year_fraction(settlement_date, maturity_date, valuation)"}}
      eligible: {keep: plain and residual_years > input_beyond_years, says: Only fixed-coupon bonds with over a year to run}
      trading:  {join: recent_trading, match: security, take: [recent_trades, recent_amount_cr]}
      liquidity:
        derive:
          liquid: coalesce(recent_trades >= liquid_trades and recent_amount_cr >= liquid_amount_cr, false)
          turnover: recent_trades * recent_amount_cr

  spaced_bonds:
    says: The liquid bonds that have no busier one close by
    from: candidates
    steps:
      liquid: {keep: liquid, says: The bond traded enough over the last five days}
      others:
        join: candidates
        where: liquid
        take: {other: security, other_years: residual_years, other_turnover: turnover}
        many: true
      close: {keep: abs(other_years - residual_years) <= input_spacing_years, says: It is compared with the liquid bonds close by}
      busiest:
        pick: [highest: other_turnover, lowest: other]
        per: security
        assumption: Reported. The highest product of trades and volume wins; a tie goes to the first name in the alphabet.
      itself: {keep: other = security, says: No liquid bond within a quarter of a year is busier}

  input_bonds:
    says: The day's input bonds, which take the place of the monthly nodal points
    from: candidates
    keys: security
    steps:
      spaced:    {join: spaced_bonds, match: security, take: {times_spaced: count()}}
      yesterday: {join: inputs, match: security, dates: previous, take: {input_before: yield}}
      bucket:    {bucket: "round(residual_years, 2)", into: long_buckets, spacing: 0.01, unmatched: keep}
      longest:
        derive: {is_longest: maturity_date = max(maturity_date)}
      standing:
        waterfall: rank
        per: long_bucket
        says: Each bond's claim to be an input
        levels:
          liquid:  {value: 1, when: times_spaced > 0}
          longest: {value: 2, when: is_longest, says: The longest bond is always an input, assumption: Reported.}
          bucket:
            value: 3
            when: long_bucket is not null and count(rank) = 0
            says: A long bucket with no input so far takes one of its bonds
      qualifies: {keep: rank is not null, says: The bond must meet one of these levels}
      one_a_bucket:
        derive: {place: "if(rank = 3, long_bucket, date_text(maturity_date))"}
      best:
        pick: [lowest: rank, highest: turnover, highest: input_before is not null, highest: maturity_date, lowest: security]
        per: place
        says: One bond for each such bucket, and for each maturity date
        assumption: Inferred. It is the busiest of the last five days, else yesterday's input, else the longest.

changes:
  # The monthly nodal points go, and with them the filter's ratio and the mandatory tenors.
  - replace: market.nodal
    with: {join: input_bonds, match: security, take: {chosen_as: method}}
  - replace: market.flags.derive.nodal
    with: chosen_as is not null
  - remove: filter.ratios
  - remove: filter.busiest
  - remove: filter.trades.ratio
  - replace: filter.amount.derive.min_amount_cr
    with: coalesce(set_amount_cr, default_min_amount_cr)
  - remove: inputs.mandatory
  - remove: bond_terms.terms.derive.mandatory

  # An input takes its traded yield, else its quotes, else a proxy.
  - replace: chosen.says
    with: The input bonds that traded or were quoted
  - replace: chosen.steps
    with:
      input: {keep: nodal, says: Only the day's input bonds}
      seen:  {keep: traded or nodal_quotes_pass, says: The bond must pass the filter or be quoted}
      yield:
        derive:
          yield: coalesce(traded_yield, quote_yield)
          source: if(traded, 'traded', 'mot')
          method: chosen_as
  - replace: nodal_yields.input.match
    with: security
  - replace: nodal_yields.factor.along
    with: maturity_date
  - replace: nodal_yields.yield
    with:
      waterfall: yield
      round: 4
      levels:
        market: {value: market_yield, says: The bond traded or was quoted}
        proxy:  {value: previous_yield + factor, assumption: Inferred. Bonds of 30 years and more follow the same rule as the rest.}
  - remove: nodal_yields.today.derive.is_thirty_year
  - before: proxies.needed
    add:
      has_history:
        require: yield is not null
        otherwise: warn
        message: "{security} should be an input, but it did not trade and has no previous yield"

  # The short end is the T-bill curve.
  - replace: bills
    with:
      says: The T-bill curve's rates that are inputs
      for_each: bill_tenors
      steps:
        rate: {join: tbcurve.rates, match: tenor, take: {yield: rate}}
        known:
          keep: yield is not null
          message: the T-bill curve has no {tenor} rate, so the short end lacks that input
        as_input:
          derive:
            security: concat('T-bill ', tenor)
            source: "'tbill'"
            method: "'tbill_curve'"

  # What only the replaced rules used.
  - remove: outputs.nodal_points
  - remove: tables.nodal_points
  - remove: committee_points
  - remove: last_month
  - remove: filter_ratios
  - remove: mandatory_inputs
  - remove: traded_bills
  - remove: mandatory_bill
  - remove: curve_bill
  - remove: yield_and_days
  - remove: inputs.gsec_nodal_points
  - remove: inputs.tbill_trades
  - remove: lists.bill_buckets
  - remove: parameters.mandatory_tenors
  - remove: parameters.nodal_trades
  - remove: parameters.nodal_amount_cr
  - remove: parameters.hold_trades
  - remove: parameters.hold_amount_cr
  - remove: parameters.filter_months
  - remove: parameters.new_bond_needs_nodal_volume
  - remove: parameters.thirty_year_from
  - remove: parameters.thirty_year_to
  - remove: parameters.bill_days
  - remove: parameters.bill_min_days
  - remove: parameters.bill_max_days
  - remove: parameters.bill_tenor
  - remove: parameters.bill_close_time
  - remove: parameters.bill_outlier_sd
