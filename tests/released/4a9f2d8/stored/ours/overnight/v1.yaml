format: 1
benchmark: overnight
version: v1
status: in_force
effective_from: 2019-01-01
title: Overnight rate
says: The volume-weighted median of each day's loans
calendar: desk
covers: loans
include: [parts/loans.yaml]

parameters:
  percentile: {value: 50, min: 0, max: 100, says: The share of volume at or below the rate}

tables:
  middle:
    from: loans
    steps:
      screen:  {use: screening}
      by_rate: {group: rate, compute: {volume: sum(volume)}}
      shares:  {derive: {share: 100 * running_sum(volume) / sum(volume)}, along: rate}
      reached: {keep: share >= percentile}
      first:   {pick: [lowest: rate]}

  rates:
    for_each: []
    keys: []
    steps:
      today: {join: middle, take: {middle_rate: rate}}
      settle:
        waterfall: rate
        round: 2
        levels:
          traded: {value: middle_rate}
          repeat: {value: previous(rate), at_most_days: 2}

outputs:
  rates: {columns: [rate, method], value: rate, unit: percent, max_move_bp: 50}
