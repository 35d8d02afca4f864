# After a new issue, the average factor of the tenor's older bonds starts afresh.

tables:
  new_issues:
    says: Bonds on their first business day
    assumption: New means a first issue, so this needs issue_date. Of two in one tenor, the more traded.
    from: market
    steps:
      first_day: {keep: "plain and coalesce(issue_date > previous_business_day(date), false)"}
      one:       {pick: [highest: amount_cr, lowest: security], per: maturity_year}
      traded:
        require: last_yield is not null
        otherwise: warn
        message: "{security} did not trade on its issue day, so only that day's trades can seed its tenor's factors"

  seeds:
    says: The older bonds' factors on the issue day
    clause: Illiquidity factor in a tenor where a new security is issued
    from: market
    keys: security
    steps:
      new_issue:
        join: new_issues
        match: maturity_year
        take: {new_security: security, new_yield: last_yield}
        unmatched: drop
      older: {keep: plain and security <> new_security}
      day_before: {join: activity, match: security, dates: previous, take: {yield_day_before: last_yield}}
      two_days_before:
        join: activity
        match: security
        dates:
          since: previous_business_day(previous_business_day(date))
          before: previous_business_day(date)
        take: {yield_two_days_before: last_yield}
      today: {join: observations, match: security, take: factor_bp}
      model: {join: prices, match: security, dates: previous, take: {model_day_before: model_yield}}
      own:
        waterfall: seed_bp
        method_column: seed_method
        levels:
          issue_day:       {value: factor_bp, says: "Traded on T+0: its traded yield less its model yield"}
          day_before:      {value: (yield_day_before - new_yield) * 100, when: not nodal, says: "Traded on T-1: that yield less the new bond's"}
          two_days_before: {value: (yield_two_days_before - new_yield) * 100, when: not nodal, says: "Traded on T-2: the same"}
      issue_day:
        waterfall: issue_day_bp
        per: maturity_year
        levels:
          own:   {value: seed_bp}
          tenor: {value: mean(seed_bp), says: The mean of the tenor's bonds that did trade}
          model: {value: (model_day_before - new_yield) * 100, says: "None traded: its model yield of T-1 less the new bond's yield"}

  later_observations:
    says: The older bonds' factors after the issue day
    from: observations
    steps:
      restart:
        join: seeds
        match: security
        dates: {last: 1, including_today: true}
        take: {issue_day: source_date}
        says: The latest day on which a new bond was issued in its tenor
      later: {keep: date > issue_day}

  restarts:
    says: The factor that replaces Tuesday's after a new issue
    clause: Illiquidity factor in a tenor where a new security is issued
    from: market
    keys: security
    steps:
      seed:
        join: seeds
        match: security
        dates: {last: 1, including_today: true}
        take: {issue_day: source_date, seed_bp: seed_bp, issue_day_bp: issue_day_bp}
        unmatched: drop
        says: The bond's factors from the latest issue day in its tenor
      since_issue:
        join: later_observations
        match: [security, issue_day]
        dates: {since: "latest_weekday(date, 'tuesday') - average_days", including_today: true}
        take: {later_total_bp: sum(factor_bp), later_days: count()}
        says: Its own factors since that day
      tenor_traded:
        join: later_observations
        match: maturity_year
        dates: {last: 1, including_today: true}
        take: {tenor_last_traded: max(source_date)}
        says: The last day on which any of the tenor's older bonds traded
      average:
        derive:
          window_start: latest_weekday(date, 'tuesday') - average_days
          restarting: window_start <= issue_day
          gone_quiet: coalesce(tenor_last_traded < window_start and tenor_last_traded <= issue_day + average_days, true)
          days: coalesce(later_days, 0) + if(seed_bp is null, 0, 1)
          restarted_bp: if(days > 0, (coalesce(seed_bp, 0) + coalesce(later_total_bp, 0)) / days)
        says: The average of the seed and the later factors; a tenor has gone quiet if it last traded in the restart, over four weeks ago
        assumption: The restarted average applies daily until Tuesday's four weeks all lie after the issue day.
      factor:
        waterfall: restart_bp
        per: maturity_year
        levels:
          own:   {value: restarted_bp, when: restarting, says: The bond's average since the issue day}
          tenor: {value: mean(restarted_bp), when: restarting, says: The mean of the tenor's other bonds' averages}
          held:
            value: issue_day_bp
            when: restarting or gone_quiet
            says: The issue day's factor
            assumption: It holds until an older bond of the tenor that is not a nodal point trades.
