# The fitted curve, and each bond's model yield on it.

parameters:
  smoothing:
    value: 0.015
    min: 0
    says: The weight of the penalty on the forward curve's curvature
    assumption: >-
      The source's annexure on the fit is not available. This is the smoothest setting tried whose
      leave-one-out error on real days is within 1% of the best.
  min_knot_gap_years: {value: 0.25, min: 0, says: Inputs closer than this share a knot}
  min_inputs:         {value: 4, min: 3, says: The fewest inputs that make a curve}
  unfitted_curve_years: {value: 30, says: How far a day with no curve is listed as unavailable}

lists:
  curve_tenors:
    range: {column: tenor_years, from: 0.25, to: 60, by: 0.25}

tables:
  fitted:
    says: The spline through the day's inputs
    from: inputs
    steps:
      bond: {join: gsec_securities, match: security, take: {input_coupon: coupon, bond_maturity: maturity_date}}
      known:
        require: bond_maturity is not null or source = 'tbill' and tenor_years is not null
        message: "{security} is neither a bond in gsec_securities nor a bill with its tenor_years"
      dates:
        derive:
          settles: next_business_day(date)
          matures: coalesce(bond_maturity, settles + round(tenor_years * 365))
      spline:
        fit_curve: yield
        coupon: input_coupon
        settlement: settles
        maturity: matures
        convention: valuation
        smoothing: smoothing
        min_knot_gap_years: min_knot_gap_years
        min_inputs: min_inputs
        clause: B
        assumption: >-
          A cubic spline of semi-annual zero rates in the square root of tenor, out to the longest input.
          The zero rate is flat before the shortest input and after the longest.

  curves:
    says: One curve a day
    from: fitted
    steps:
      day:
        group: []
        compute:
          curve: only(curve)
          longest_years: max(year_fraction(settles, matures, valuation))

  fit:
    from: fitted
    keys: security
    steps:
      fitted: {keep: fitted_yield is not null}
      residual:
        derive:
          residual_bp: round((fitted_yield - yield) * 100, 2)
          fitted_yield: round(fitted_yield, 4)

  curve:
    for_each: curve_tenors
    keys: tenor_years
    steps:
      fitted: {join: curves, take: [curve, longest_years]}
      span:
        keep: tenor_years <= if(curve is null, unfitted_curve_years, ceil(longest_years))
        says: The curve ends in the year of the longest input
      par:
        derive: {par: "par_yield(curve, tenor_years)"}
        clause: B
        assumption: A tenor between coupon dates has a short first coupon.
      annualised:
        waterfall: par_yield_annualised
        round: 4
        levels:
          fitted: {value: par + par * par / 400, says: The semi-annual par yield compounded over a year}
      rates:
        derive:
          par_yield: round(par, 4)
          zero_rate: round(zero_rate(curve, tenor_years), 4)
          forward_rate: round(forward_rate(curve, least(tenor_years, longest_years)), 4)
          reason: if(curve is null, 'too few inputs to fit a curve')
        assumption: In the months past the longest input, the forward rate shown is the one at that input.

  model_yields:
    says: Each bond's yield on the curve, before any illiquidity factor
    from: market
    steps:
      plain:  {keep: plain, says: Only fixed-coupon bonds without options have a model price, clause: A(b)(xii)}
      fitted: {join: curves, take: curve}
      model:
        derive:
          model_price: curve_price(curve, coupon, settlement_date, maturity_date, valuation)
          model_yield: round(bond_yield(model_price, coupon, settlement_date, maturity_date, valuation), 4)
