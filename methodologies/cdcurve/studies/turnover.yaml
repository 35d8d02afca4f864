# For `ratespec study turnover cdcurve`: the market as Tables 1 to 3 of CCIL's CD paper divide it.
study:
  says: >-
    Every deal counts but transfers between one fund's schemes, whether or not the curve uses it.
    The spread is over the T-bill curve, on a straight line between its tenors.
    Group by `maturity_months` or `category` for the CD paper's other tables.
  role: {deals: market, spread: spread_bp}

inputs:
  cd_trades:
    columns:
      issuer_category: {type: text, optional: true, says: "Your own class of issuer, such as public, private or foreign"}

tables:
  all_deals:
    from: cd_trades
    steps:
      terms:        {use: yield_and_days}
      inter_scheme: {keep: not inter_scheme, clause: Table 2}

  bill_points:
    from: tbcurve.rates
    steps:
      days: {join: tenors, match: tenor, take: {residual_days: benchmark_days}, unmatched: drop}

  bill_line:
    says: The T-bill curve at each deal's days to maturity
    from: all_deals
    steps:
      bills: {union: bill_points}
      days:  {group: residual_days, compute: {rate: mean(rate)}}
      line:
        derive: {bill_rate: "coalesce(interpolate(rate), nearest_below(rate), nearest_above(rate))"}
        along: residual_days
        assumption: The paper's spread is over G-secs, and it does not say how it matches maturities. The curve is flat beyond its ends.

  market:
    from: all_deals
    steps:
      tenor: {bucket: residual_days, into: tenors, unmatched: keep}
      bill:  {join: bill_line, match: residual_days, take: bill_rate}
      columns:
        derive:
          spread_bp: (yield - bill_rate) * 100
          maturity_months: greatest(1, ceil(residual_days * 12 / 365))
          category: coalesce(issuer_category, issuer_type)
        clause: Tables 2 and 3
        assumption: A month is a twelfth of 365 days, and a part of one counts as whole.
