# fbil2026: a spline in tenor that passes through the T-bill rates, and is stiffer at the long end.

parameters:
  smoothing:
    value: 0.00001
    says: The weight of the penalty on the forward curve's curvature, from one year to the long end
    assumption: >-
      Inferred, with long_end_years and long_smoothing, from FBIL's zero curve of 11 September 2026 and its 10-year
      par yields of November 2025 to June 2026. FBIL's curve follows its inputs closely, and is smooth only at the
      long end.
  long_end_years: {value: 12, min: 1, says: Where the long end starts}
  long_smoothing: {value: 0.01, min: 0, says: The weight of the penalty at the long end}
  busiest_weight:
    value: 3
    min: 1
    says: How many times the day's most traded input counts
    assumption: Inferred from FBIL's 10-year par yields of November 2025 to June 2026.
  min_bond_inputs:
    value: 3
    min: 0
    says: The fewest bonds that make a curve
    assumption: Ours. The T-bill rates alone would value every bond at the 12-month rate.

changes:
  - replace: fitted.dates
    with:
      derive:
        settles: next_business_day(date)
        is_bill: bond_maturity is null
        months: floor(tenor_years * 12 + 0.01)
        matures: coalesce(bond_maturity, add_months(settles, months) + round(tenor_years * 360 - months * 30))
      says: A T-bill rate's tenor runs from settlement, in months of 30 days
  - after: fitted.dates
    add:
      volume: {join: activity, match: security, take: {day_amount_cr: amount_cr}}
      emphasis:
        derive:
          has_most: coalesce(day_amount_cr = max(day_amount_cr), false)
          is_busiest: has_most and count(if(has_most, security)) = 1
          enough_bonds: count(bond_maturity) >= min_bond_inputs
        says: The most traded input is the one with the largest volume today; in a tie there is none
  - replace: fitted.spline
    with:
      fit_curve: if(enough_bonds, yield)
      coupon: if(is_bill, 0, input_coupon)
      settlement: settles
      maturity: matures
      convention: valuation
      axis: tenor
      pass_through: is_bill
      weight: if(is_busiest, busiest_weight, 1)
      smoothing: case when years > long_end_years then long_smoothing when years > 1 then smoothing else 0 end
      min_knot_gap_years: min_knot_gap_years
      min_inputs: min_inputs
      assumption: >-
        Inferred. A natural cubic spline of semi-annual zero rates in tenor, with knots at the inputs. It passes
        through each T-bill rate unconverted, as the yield of a bond with no coupon. The penalty starts at one year.
