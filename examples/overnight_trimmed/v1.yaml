format: 1
benchmark: overnight_trimmed
version: v1
status: in_force
effective_from: 2025-01-01
title: Overnight rate by trimmed mean
says: An illustration in the manner of the euro short-term rate, not its official method
calendar: target
covers: euro_deposits

include: [parts/trimmed_mean.yaml]

inputs:
  euro_deposits:
    says: Unsecured overnight deposits
    date_column: date
    columns:
      date:   {type: date}
      rate:   {type: number, unit: percent, min: -5, max: 30}
      volume: {type: number, above: 0}

tables:
  trimmed:
    from: euro_deposits
    steps:
      mean: {use: trimmed_mean}

  rates:
    for_each: []
    keys: []
    steps:
      today: {join: trimmed, take: mean_rate}
      settle:
        waterfall: rate
        round: 3
        levels:
          traded: {value: mean_rate}
          repeat: {value: previous(rate), at_most_days: 2}

outputs:
  rates: {columns: [rate, method], value: rate, unit: percent}
