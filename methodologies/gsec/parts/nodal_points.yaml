# Each month, one bond for each maturity year.

parameters:
  nodal_trades:    {value: 100, min: 0, says: Last month's deals that earn three stars, clause: A(a)(ii)}
  nodal_amount_cr: {value: 1000, min: 0, says: And last month's ₹ crore, clause: A(a)(ii)}
  hold_trades:     {value: 50, min: 0, says: Last month's deals that keep three stars, clause: A(a)(iii)}
  hold_amount_cr:  {value: 500, min: 0, says: And last month's ₹ crore, clause: A(a)(iii)}

tables:
  last_month:
    says: Each bond's trading in the month before, on all venues
    every: month
    from: activity
    dates:
      since: add_months(month_start(date), -1)
      before: month_start(date)
    steps:
      totals:
        group: security
        compute: {trades: sum(trades), amount_cr: sum(amount_cr)}

  committee_points:
    says: The committee's own choice, in a month that it lists
    every: month
    for_each: []
    steps:
      month:  {derive: {month: month_start(date)}}
      listed: {join: gsec_nodal_points, match: month, take: [security, grade], many: true, unmatched: drop}
      known:
        join: gsec_securities
        match: security
        take: [maturity_date, kind]
        unmatched: stop
        message: gsec_nodal_points lists {security}, which is not in gsec_securities. Add it there, or correct the name.
      year: {derive: {maturity_year: year(maturity_date)}}
      one_a_year:
        require: count() = 1
        per: maturity_year
        message: gsec_nodal_points lists {security} and another bond of {maturity_year} for one month. Keep one.
      usable:
        require: kind = 'fixed' and maturity_year > year(date)
        otherwise: warn
        message: gsec_nodal_points lists {security}, which matures this year or has no fixed coupon, so it is passed over

  nodal_points:
    every: month
    for_each: gsec_securities
    keys: security
    steps:
      terms: {use: bond_terms}
      eligible:
        keep: plain and tenor_years >= 1
        says: Only fixed-coupon bonds without options
        clause: A(b)(xii)
        assumption: A bond that matures this year is never a nodal point.
      committee:       {join: committee_points, match: security, take: {listed_grade: grade}}
      committee_month: {join: committee_points, take: {points_listed: count()}}
      candidate:
        keep: if(points_listed > 0, listed_grade is not null, outstanding)
        says: In a month that the committee lists, only its bonds; otherwise any outstanding bond
      trading: {join: last_month, match: security, take: [trades, amount_cr]}
      standing:
        waterfall: rank
        says: Each bond's claim to be its year's nodal point; the lowest number wins
        levels:
          committee:
            value: 1
            when: listed_grade is not null
          liquid:
            value: 1
            when: trades >= nodal_trades and amount_cr >= nodal_amount_cr
            clause: A(a)(ii)
          still_liquid:
            value: 1
            when: >-
              previous(grade) = '***' and previous(method) <> 'still_liquid'
              and trades >= hold_trades and amount_cr >= hold_amount_cr
            clause: A(a)(iii)
            assumption: The lower bar holds for one month only.
          most_traded:
            value: 2
            when: mandatory and trades > 0
            says: A mandatory tenor with no liquid bond takes its most traded one
            clause: A(a)
          kept:
            value: 3
            when: mandatory and previous(grade) is not null
            assumption: A mandatory tenor with no trades at all keeps last month's bond.
      qualifies: {keep: rank is not null, says: The bond must meet one of these levels}
      best:
        pick: [lowest: rank, highest: trades * amount_cr, lowest: security]
        per: maturity_year
        says: Among several in one year, the highest product of trades and volume
        clause: A(a)
        assumption: An exact tie goes to the first name in the alphabet.
      grade:
        derive:
          grade: coalesce(listed_grade, case rank when 1 then '***' when 2 then '**' else '*' end)
        assumption: The source does not tell two stars from one; here one star marks a bond that was kept.
