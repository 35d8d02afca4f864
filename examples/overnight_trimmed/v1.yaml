format: 1
benchmark: overnight_trimmed
version: v1
status: in_force
effective_from: 2025-01-01
title: Overnight rate by trimmed mean
says: An illustration in the manner of the euro short-term rate, not its official method
calendar: target
covers: euro_deposits

parameters:
  trim_percent: {value: 25, min: 0, max: 49, says: The share of volume left out at each end}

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
      by_rate: {group: rate, compute: {volume: sum(volume)}}
      trim:
        derive:
          share_to: 100 * running_sum(volume) / sum(volume)
          share_from: share_to - 100 * volume / sum(volume)
          share_kept: least(share_to, 100 - trim_percent) - greatest(share_from, trim_percent)
        along: rate
        says: A rate whose volume straddles a cut counts for the part inside it
      inside:  {keep: share_kept > 0}
      average: {group: [], compute: {mean_rate: "mean(rate, share_kept)"}}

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
