format: 1
benchmark: overnight_contingency
version: v1
status: in_force
effective_from: 2025-01-01
title: Overnight rate with a contingency rule
says: An illustration in the manner of the euro short-term rate on thin days, not its official method
assumption: The previous rate is not shifted when the central bank changes its own rates.
calendar: target
covers: bank_deposits

include: [parts/trimmed_mean.yaml]

parameters:
  min_banks:     {value: 20, min: 1, says: With fewer banks the contingency rule applies}
  largest_banks: {value: 5, min: 1, says: How many of the largest banks are counted together}
  share_limit:   {value: 75, min: 0, max: 100, says: At this share of theirs the contingency rule applies}

inputs:
  bank_deposits:
    says: Unsecured overnight deposits, with the bank that took each
    date_column: date
    columns:
      date:   {type: date}
      bank:   {type: text}
      rate:   {type: number, unit: percent, min: -5, max: 30}
      volume: {type: number, above: 0}

tables:
  trimmed:
    from: bank_deposits
    steps:
      mean: {use: trimmed_mean}

  banks:
    from: bank_deposits
    steps:
      by_bank: {group: bank, compute: {volume: sum(volume)}}

  largest:
    from: banks
    steps:
      top:
        pick: [highest: volume, lowest: bank]
        top: largest_banks
        says: Banks of equal volume go by name, which cannot change the total

  rates:
    for_each: []
    keys: []
    steps:
      today:   {join: trimmed, take: mean_rate}
      market:  {join: banks, take: {banks: count(), volume: sum(volume)}}
      largest: {join: largest, take: {largest_volume: sum(volume)}}
      shares:
        derive:
          largest_share: 100 * largest_volume / volume
          todays_weight: volume / (volume + coalesce(previous(volume), 0))
      settle:
        waterfall: rate
        round: 3
        levels:
          standard:
            value: mean_rate
            when: banks >= min_banks and largest_share < share_limit
          contingency:
            value: todays_weight * mean_rate + (1 - todays_weight) * previous(rate)
            says: Today's trimmed mean and the previous rate, each weighted by its day's volume
          repeat:
            value: previous(rate)
            says: With no deposits, the previous rate stands

outputs:
  rates: {columns: [rate, method, banks, volume, largest_share], value: rate, unit: percent}
