format: 1
benchmark: corpmatrix
version: v1.1
corrects: corpmatrix@v1
status: in_force
says: Yields by segment, rating and tenor from fortnightly polls and daily trades, and their spreads over G-secs

parameters:
  poll_valid_months:
    value: 1
    min: 1
    says: A poll older than this many months still stands, with a warning
    assumption: The source polls every fortnight, and does not say what happens when polls stop.
  spread_valid_months: {value: 3, min: 1, says: "Fixed spreads older than this many months still stand, with a warning", clause: Fortnightly 7}

inputs:
  bond_securities:
    columns:
      maturity_date: {may_be_empty: true, says: Empty for a perpetual}
      kind:
        type: text
        default: "'fixed'"
        one_of: [fixed, perpetual, floating, stepped, convertible, partly_paid, amortising, other]
        says: Only a fixed bond takes part in the matrix
  bond_trades:
    columns:
      yield: {optional: true}
    needs_one_of: [yield, price]

routines:
  yield_from_price:
    says: The yield of a deal that reports only a price
    steps:
      terms:
        join: bond_securities
        match: isin
        take: [kind, has_option, at1, coupon, frequency, issue_date, maturity_date]
      usable:
        derive:
          usable_price: >-
            if(yield is null and kind = 'fixed' and not coalesce(has_option, false) and not coalesce(at1, false)
              and maturity_date > settlement_date and coalesce(issue_date <= settlement_date, true), price)
        says: Only a fixed coupon and a certain maturity give a yield from a price
      yield:
        derive:
          yield: >-
            case
              when usable_price is null then yield
              when usable_price between
                bond_price(100, coupon, settlement_date, maturity_date, corporate, frequency, issue_date)
                and bond_price(0.5, coupon, settlement_date, maturity_date, corporate, frequency, issue_date)
              then round(bond_yield(usable_price, coupon, settlement_date, maturity_date, corporate, frequency, issue_date), 4)
            end
        says: A reported yield is used as it is; otherwise it follows from the price
        assumption: Such a yield must lie from 0.5% to 100%, as a reported one must.

tables:
  ages:
    says: How old the latest poll and the fixed spreads are
    for_each: []
    steps:
      poll:
        join: polled
        dates: {last: 1, including_today: true, per: []}
        take: {polled_on: max(source_date)}
      recent_poll:
        require: date <= add_months(polled_on, poll_valid_months)
        otherwise: warn
        message: the last poll, of {polled_on}, is out of date but is still used. Add the later polls to bond_polls.
      spreads:
        join: bond_fixed_spreads
        dates: {as_of: effective_from, per: []}
        take: {fixed_on: max(effective_from)}
      recent_spreads:
        require: date <= add_months(fixed_on, spread_valid_months)
        otherwise: warn
        message: the fixed spreads of {fixed_on} have run their term but are still used. Add the later ones to bond_fixed_spreads.
        clause: Fortnightly 7

changes:
  # A deal may report a price and no yield.
  - before: deals.outliers
    add:
      priced: {use: yield_from_price}
      in_percent:
        require: usable_price is null or coupon = 0 or coupon >= 0.5
        otherwise: warn
        message: its yield comes from a coupon of {coupon}, which looks like a fraction. Write it in percent in bond_securities.
      has_yield:
        keep: coalesce(yield is not null, false)
        says: The deal needs a reported yield, or a price from which the bond's terms give one
  - before: traded_bonds.all_deals
    add:
      priced: {use: yield_from_price}
  - replace: traded_bonds.figures.derive.reason
    with: >-
      case
        when all_yield is null then 'no yield is reported, and its price and terms give none'
        when counted is null then 'no deal that counts; the figures are of all its deals'
        else coalesce(objection, 'replaces its cell')
      end

  # Only plain bonds take part.
  - replace: traded.terms.take
    with: [issuer, segment, maturity_date, coupon, frequency, issue_date, has_option, tax_free, at1, kind]
  - replace: traded.ordinary.derive.exclusion
    with: >-
      case
        when issuer is null then 'not in bond_securities'
        when has_option then 'has a call or put option'
        when at1 then 'an AT1 bond'
        when tax_free then 'a tax-free bond'
        when structured then 'rated SO or CE'
        when kind <> 'fixed' then concat('not a plain bond: ', replace(kind, '_', ' '))
        when maturity_date is null then 'not a plain bond: perpetual'
      end
  - replace: traded.ordinary.assumption
    with: >-
      Only plain bonds take part in the matrix: not those with options, nor AT1, tax-free, SO and CE bonds, nor
      any without one fixed coupon and one maturity date.
  - replace: traded.cross_check.derive.recomputed_yield
    with: >-
      if(kind = 'fixed' and maturity_date > settlement_date and coalesce(issue_date <= settlement_date, true),
        bond_yield(traded_price, coupon, settlement_date, maturity_date, corporate, frequency, issue_date))

  # Old polls and old fixed spreads give a warning.
  - before: yields.moved
    add:
      ages: {join: ages, take: fixed_on, says: Warn if the latest poll or the fixed spreads are out of date}
