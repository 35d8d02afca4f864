format: 1
benchmark: overnight_median
version: v1
status: in_force
effective_from: 2025-01-01
title: Overnight rate by volume-weighted median
says: An illustration in the manner of the US effective federal funds rate, not its official method
calendar: new_york
covers: dollar_loans

parameters:
  percentile: {value: 50, min: 0, max: 100, says: The share of volume at or below the rate}

inputs:
  dollar_loans:
    says: Unsecured overnight loans
    date_column: date
    columns:
      date:   {type: date}
      rate:   {type: number, unit: percent, min: -5, max: 30}
      volume: {type: number, above: 0}

tables:
  middle:
    from: dollar_loans
    steps:
      by_rate: {group: rate, compute: {volume: sum(volume)}}
      shares:  {derive: {share: 100 * running_sum(volume) / sum(volume)}, along: rate}
      reached: {keep: share >= percentile}
      first:
        pick: [lowest: rate]
        assumption: When a rate's volume ends exactly on the percentile, that rate is taken.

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
  rates: {columns: [rate, method], value: rate, unit: percent}
