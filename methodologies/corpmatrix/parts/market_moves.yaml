# Between polling days, the polled matrix moves as the selected issuers' bonds have moved.

parameters:
  move_weighting:
    value: simple
    one_of: [simple, volume]
    says: How the ISINs in a group are averaged
    clause: Daily 1
    assumption: The source says only average.

lists:
  move_groups:
    says: The residual years of each group's bonds; those under a year are left out
    clause: Daily 1
    rows:
      - {move_group: short,  from: 1.00, to: 3.00}
      - {move_group: medium, from: 3.01, to: 7.00}
      - {move_group: long,   from: 7.01}

tables:
  move_bonds:
    says: The selected issuers' traded bonds; those with no cell or no valid rating count too
    from: traded
    steps:
      ordinary: {keep: exclusion is null}
      selected:
        join: bond_issuers
        match: issuer
        dates: {as_of: effective_from, per: role}
        where: role = 'selected'
        take: {listings: count()}
        unmatched: drop
        says: The issuer is on the list of selected issuers in force
        clause: Daily 1
      group: {bucket: residual_years, into: move_groups, spacing: 0.01}
      outliers:
        drop_outliers: traded_yield
        per: [segment, move_group]
        beyond_sd: outlier_sd
        min_sd: outlier_min_sd
        clause: Daily 2

  moves:
    says: Each group's change since the polling day
    for_each: [segments, move_groups]
    keys: [segment, move_group]
    steps:
      leads:       {keep: segment = moves_like, says: Corporates take the NBFC move, clause: Daily 4}
      polling_day: {join: polled, take: {cells_polled: count()}}
      today:
        join: move_bonds
        match: [segment, move_group]
        take:
          mean_yield: mean(traded_yield, if(move_weighting = 'volume', amount_cr, 1))
      base:
        derive:
          is_polling_day: cells_polled is not null
          polling_day_yield: if(is_polling_day, mean_yield, previous(polling_day_yield))
      change:
        waterfall: move
        levels:
          polling_day: {value: 0, when: is_polling_day}
          traded:      {value: mean_yield - polling_day_yield, clause: Daily 1}
          last_change:
            value: previous(move)
            assumption: A group with no mean today, or none on the polling day, keeps its last change since that poll, or zero.
          none: {value: 0}
