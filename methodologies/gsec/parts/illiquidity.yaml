# The illiquidity factor, which is added to the model yield of a bond that did not trade.

parameters:
  average_days: {value: 28, min: 1, says: Calendar days in the moving average, clause: C}
  own_average_days:
    value: 5
    min: 1
    says: Days with trades that give a bond its own factor
    clause: Illiquidity factor
    assumption: The source covers more than 5 days and fewer than 5; exactly 5 is taken to be enough.
  dispensation_days: {value: 3, min: 1, says: Days with observations in a dispensation's average, clause: Special dispensations (c)}
  dispense_when_several_trade:
    value: true
    says: A dispensation also starts when several bonds of one tenor pass the filter
    clause: Special dispensations

tables:
  observations:
    says: Each day's gap between a traded yield and the curve
    from: model_yields
    steps:
      traded:
        keep: traded and model_yield is not null
        assumption: Only trades that pass the filter.
      factor:
        derive:
          residual_years: year_fraction(settlement_date, maturity_date, valuation)
          factor_bp: (traded_yield - par_yield(curve, residual_years)) * 100
        says: The traded yield less the par yield at the bond's residual tenor
        clause: C

  bond_averages:
    says: Each bond's average over the four weeks before Tuesday
    clause: Illiquidity factor
    assumption: When Tuesday is closed, the next business day works out the same four weeks.
    every: tuesday
    from: observations
    dates:
      since: latest_weekday(date, 'tuesday') - average_days
      before: latest_weekday(date, 'tuesday')
    steps:
      average:
        group: [security, maturity_year]
        compute: {average_bp: mean(factor_bp), days_traded: count()}

  tenor_averages:
    says: The factor for a bond that traded too seldom to have its own
    every: tuesday
    for_each: gsec_securities
    keys: maturity_year
    steps:
      year:  {derive: {maturity_year: year(maturity_date)}}
      years: {group: maturity_year}
      bonds:
        join: bond_averages
        match: maturity_year
        take:
          positive_bp: mean(if(average_bp > 0, average_bp))
          bonds_traded: count()
      factor:
        waterfall: tenor_bp
        along: maturity_year
        levels:
          own_tenor:
            value: coalesce(positive_bp, 0)
            when: bonds_traded > 0
            says: The mean of the tenor's positive averages
            clause: Illiquidity factor
            assumption: A tenor that traded but has no positive average gets zero; the source turns to neighbours only when nothing traded.
          neighbours:
            value: either_side(tenor_bp)
            says: The mean of the nearest tenors either side that have a factor, or the one side
            clause: Illiquidity factor
          none:
            value: 0
            assumption: With no trades in any tenor the factor is zero.

  dispensations:
    says: A tenor's factor on a day when several of its bonds trade, or an older one does after a new issue
    from: observations
    steps:
      new_issue:
        join: market
        match: maturity_year
        where: plain
        take: {newest_issue: max(issue_date)}
        assumption: New means first issued in this calendar quarter, so it needs issue_date.
      applies:
        keep: >-
          (dispense_when_several_trade and count() > 1)
          or (newest_issue >= quarter_start(date) and any(coalesce(issue_date < newest_issue, true)))
        per: maturity_year
        clause: Special dispensations
        assumption: The new bond trading alone says nothing about the older ones.
      day:
        group: maturity_year
        compute:
          day_bp: if(count() > 1, (sum(factor_bp) - min(factor_bp)) / (count() - 1), sum(factor_bp))
        says: The mean factor, without the lowest when there are two or more
        clause: Special dispensations (b)

  illiquidity:
    says: Each bond's illiquidity factor
    from: market
    keys: security
    steps:
      plain: {keep: plain}
      own:   {join: bond_averages, match: security, take: [average_bp, days_traded]}
      tenor: {join: tenor_averages, match: maturity_year, take: tenor_bp}
      new_issue:
        join: dispensations
        match: maturity_year
        dates: {since: quarter_start(date), last: dispensation_days, including_today: true}
        take: {new_issue_bp: mean(day_bp)}
        says: The mean of the last three days with observations, held to the end of the quarter
        clause: Special dispensations (c) and (e)
        assumption: It applies daily, to all the tenor's bonds, in place of Tuesday's factor. Each quarter starts afresh.
      factor:
        waterfall: illiquidity_bp
        round: 2
        says: No factor is below zero
        levels:
          special:
            value: greatest(new_issue_bp, 0)
            when: new_issue_bp is not null
            says: The tenor's own rule, where one is running
          own_average:
            value: greatest(average_bp, 0)
            when: days_traded >= own_average_days
            clause: Illiquidity factor
          tenor_average:
            value: coalesce(tenor_bp, 0)
            clause: Illiquidity factor
