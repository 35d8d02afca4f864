# Prices of STRIPS: single coupons and principals of government bonds, traded on their own.

include: [inputs/gsec_strips.yaml]

tables:
  strips:
    for_each: gsec_strips
    keys: isin
    steps:
      once:        {group: [isin, maturity_date], says: The list may name a STRIP on many days}
      outstanding: {keep: maturity_date > next_business_day(date), says: It matures after settlement}
      tenor:
        derive:
          years: year_fraction(next_business_day(date), maturity_date, valuation)
          later: greatest(ceil(years * 4) / 4, 0.5)
          earlier: later - 0.25
        says: The years from settlement, and the quarter years on each side
      earlier: {join: curve, match: {earlier: tenor_years}, take: {earlier_rate: zero_rate}}
      later:   {join: curve, match: {later: tenor_years}, take: {later_rate: zero_rate}}
      zero_rate:
        derive: {zero: earlier_rate + (later_rate - earlier_rate) * (years - earlier) * 4}
        says: The straight line between the curve's zero rates, so that a published curve serves as well as a fitted one
        assumption: Inferred. Under three months, the line through three and six months is carried on.
      price:
        waterfall: price
        round: 2
        levels:
          zero_curve:
            value: 100 / power(1 + zero / 200, 2 * years)
            assumption: Inferred from FBIL's STRIPS prices of 11 September 2026.
      shown:
        derive:
          zero_rate: round(zero, 4)
          reason: if(price is null, 'the curve has no zero rate at this maturity')

outputs:
  strips:
    says: The price of each STRIP in gsec_strips, per 100 of face value
    columns: [isin, maturity_date, price, zero_rate, method, reason]
    value: price
    min: 0
    max: 100
    order_by: maturity_date
    reason: reason
