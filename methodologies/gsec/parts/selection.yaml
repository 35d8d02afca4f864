# The curve's inputs: one bond for each maturity year, and two bills.

include: [parts/discount_yield.yaml]

parameters:
  new_bond_needs_nodal_volume:
    value: true
    says: A new bond displaces a nodal point only once its trading this month would earn three stars
    clause: A(b)(xii)
  bill_days: {value: 91, min: 1, says: The mandatory bill's days, clause: Summary 2}
  bill_min_days:
    value: 72
    says: The shortest traded bill that can stand for it
    assumption: The edges of the T-bill curve's 3M bucket.
  bill_max_days: {value: 115, says: And the longest}
  bill_tenor:    {value: 3M, says: The T-bill curve's tenor that stands in when no such bill traded}

tables:
  market:
    says: What the market showed for each bond today
    from: bonds
    keys: security
    steps:
      nodal:  {join: nodal_points, match: security, take: grade}
      filter: {join: filter, take: [min_trades, min_amount_cr]}
      deals:  {join: activity, match: security, take: [trades, amount_cr, last_yield]}
      traded: {join: traded, match: security, take: [traded_yield, traded_price, counted_trades, counted_amount_cr]}
      quotes: {join: quoted, match: security, take: [quote_yield, quote_side_cr, quote_amount_cr, quote_orders]}
      flags:
        derive:
          nodal: grade is not null
          traded: traded_yield is not null
          quotes_pass: quote_orders >= min_trades and quote_amount_cr >= min_amount_cr
          together_pass: quote_orders + trades >= min_trades and quote_amount_cr + amount_cr >= min_amount_cr
        says: Whether the quotes, or quotes and trades together, pass the filter
        clause: A(b)(vii) and (ix)

  chosen:
    says: Each maturity year's traded or quoted input
    from: market
    steps:
      eligible:
        keep: plain and tenor_years >= 1
        says: Only fixed-coupon bonds without options that mature after this year
        clause: A(b)(xii)
      seen: {keep: traded or quote_yield is not null, says: The bond must pass the filter or be quoted}
      month_so_far:
        join: activity
        match: security
        dates: {since: month_start(date), including_today: true}
        take: {month_trades: sum(trades), month_amount_cr: sum(amount_cr)}
      rivals:
        derive:
          is_new: >-
            coalesce(month_start(issue_date) = month_start(date), false) and not nodal
            and (not new_bond_needs_nodal_volume or (month_trades >= nodal_trades and month_amount_cr >= nodal_amount_cr))
          nodal_yield: max(if(nodal, traded_yield))
          busier: >-
            counted_trades > max(if(nodal, counted_trades))
            and counted_amount_cr > max(if(nodal, counted_amount_cr))
        per: maturity_year
        says: Whether the bond is new, and how it stands against its year's nodal point
      claim:
        waterfall: rank
        says: Each bond's claim to be its year's input; the lowest number wins
        levels:
          new_bond:
            value: 1
            when: traded and is_new and (traded_yield < nodal_yield or busier)
            says: A bond issued this month displaces the nodal point if it yields less, or has more trades and volume
            clause: A(b)(xii)
          nodal_point:
            value: 2
            when: traded and nodal
            clause: A(b)(ii)
          most_traded:
            value: 3
            when: traded
            clause: A(b)(iv) and (viii)
          nodal_quotes:
            value: 4
            when: nodal and quote_side_cr >= nodal_side_cr
            clause: A(b)(v)
            assumption: Clause v prevails over clause vii, so a nodal point's quotes need not pass the filter.
          quotes:
            value: 5
            when: not nodal and not mandatory and quotes_pass
            clause: A(b)(ix)(a)
          quotes_and_trades:
            value: 6
            when: not nodal and not mandatory and together_pass
            clause: A(b)(ix)(b)
      qualifies: {keep: rank is not null, says: The bond must meet one of these levels}
      best:
        pick:
          - lowest: rank
          - highest: counted_trades
          - highest: coalesce(counted_amount_cr, quote_amount_cr)
          - lowest: security
        per: maturity_year
        says: One bond a year; among equal claims, the one with most trades
        clause: A(b)(i) and (viii)
        assumption: A tie goes to the larger amount, then to the first name in the alphabet.
      yield:
        derive:
          yield: coalesce(traded_yield, quote_yield)
          source: if(traded, 'traded', 'mot')

  traded_bills:
    says: Each bill's last traded yield
    from: tbill_trades
    steps:
      terms:   {use: yield_and_days}
      running: {keep: residual_days >= 1}
      last:
        keep: coalesce(trade_time = max(trade_time), true)
        per: maturity_date
        says: Only the bill's last deals
        assumption: As for bonds, the day's last deals, weighted by amount.
      bill:
        group: maturity_date
        compute:
          days: min(residual_days)
          yield: round(mean(yield, amount_cr), 4)
      name: {derive: {security: "concat('T-bill ', date_text(maturity_date))"}}

  mandatory_bill:
    says: The traded bill nearest 91 days
    from: traded_bills
    steps:
      near:    {keep: days between bill_min_days and bill_max_days}
      nearest:
        pick: [lowest: abs(days - bill_days), lowest: days, lowest: maturity_date]
        assumption: Of two equally near, the shorter.
      method: {derive: {method: "'mandatory_bill'"}}

  curve_bill:
    says: The T-bill curve's rate, on a day when no such bill traded
    from: tbcurve.rates
    steps:
      tenor:  {keep: tenor = bill_tenor and rate is not null}
      traded: {join: mandatory_bill, take: {traded_bill: security}}
      needed: {keep: traded_bill is null}
      bill:
        derive:
          security: concat('T-bill curve ', tenor)
          days: bill_days
          yield: rate
          method: "'tbill_curve'"

  bills:
    says: The inputs under one year
    clause: A(b)(xii) and Summary 2
    from: traded_bills
    steps:
      shortest:  {pick: [lowest: days, lowest: maturity_date], says: The shortest traded bill}
      method:    {derive: {method: "'shortest_bill'"}}
      mandatory: {union: mandatory_bill}
      once:      {pick: [highest: method = 'mandatory_bill'], per: security, says: One bill can be both}
      stand_in:  {union: curve_bill}
      as_input:
        derive:
          tenor_years: round(days / 365, 4)
          source: "'tbill'"

  inputs:
    from: chosen
    keys: security
    steps:
      bills:   {union: bills}
      proxies: {union: proxies}
      yield:   {derive: {yield: "round(yield, 4)"}}
