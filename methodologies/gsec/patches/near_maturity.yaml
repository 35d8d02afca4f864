# fbil2026: a bond close to maturity sets no illiquidity factor, and its trades alone set no floor for other bonds.

parameters:
  near_maturity_months:
    value: 3
    min: 0
    says: A bond this close to maturity sets no illiquidity factor
    assumption: >-
      Inferred. FBIL's formula is not known, so the rest of the rule is v2.1's. On 20 March 2026 such bonds
      put 51 bp on every bond of 2026.

changes:
  - after: market.flags
    add:
      near: {derive: {near_maturity: "maturity_date <= add_months(date, near_maturity_months)"}}
  - after: observations.traded
    add:
      not_near: {keep: not near_maturity, says: A bond close to maturity is left out}
  - replace: prices.market.derive.lowest_traded
    with: if(any(plain and traded and not near_maturity), min(if(plain, traded_yield)))
  - replace: prices.value.tenor_floor.assumption
    with: Inferred. FBIL's sheets appear to apply this floor. Trades close to maturity alone do not set one.
  - replace: dispensations.applies.keep
    with: >-
      (dispense_when_several_trade and count() > 1 and count(input_method) > 0)
      or (newest_issue >= quarter_start(date) and any(coalesce(issue_date < newest_issue, true)))
  - replace: dispensations.applies.says
    with: Several bonds traded and one is an input, or an older bond traded after a new issue
