# The volume-weighted mean of a day's rates, without the lowest and highest volume.

parameters:
  trim_percent: {value: 25, min: 0, max: 49, says: The share of volume left out at each end}

routines:
  trimmed_mean:
    says: Turns a day's rows of `rate` and `volume` into one `mean_rate`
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
