# What the T-bill and CD curves share: the tenors, and how a bucket of deals becomes a rate.

include: [parts/discount_yield.yaml]

parameters:
  min_amount_cr: {value: 5, min: 0, says: "The smallest deal that counts, in ₹ crore", clause: Section 2}
  min_trades:    {value: 3, min: 1, says: Deals needed for a traded rate, clause: Section 1.1}
  outlier_sd:    {value: 3, min: 0, says: Deals further than this many SD from the mean are dropped, clause: Section 2}
  close_time:
    value: 17:00
    says: Deals done later do not count
    assumption: The papers give no time; FBIL's note on the CD curve says 5 pm.
  weighting:
    value: WAR3
    one_of: [WAR1, WAR2, WAR3]
    says: WAR1 weights by amount, WAR2 by amount and distance, WAR3 by amount, distance and volume
    clause: Equations 1 to 3
    assumption: >-
      WAR2 follows its equation, and gives 6.5578 on the papers' example. The 6.5792 that they
      print is amount times volume.
  gap_on_benchmark_day:
    value: 0.5
    says: The gap given to deals that mature on the benchmark day itself
    clause: Section 2(a)
  rate_decimals: {value: 4, says: Decimals of a published rate}

lists:
  tenors:
    says: The seven tenors, the residual days that each one takes in, and its benchmark day
    clause: Table 1
    assumption: >-
      The sources give only the 14-day benchmark day. Of the others tried (91, 182, 360, 364 and
      more), these fit FBIL's published CD curve best or about equally well.
    rows:
      - {tenor: 14D, from: 1,   to: 16,  benchmark_days: 14}
      - {tenor: 1M,  from: 17,  to: 45,  benchmark_days: 30}
      - {tenor: 2M,  from: 46,  to: 71,  benchmark_days: 60}
      - {tenor: 3M,  from: 72,  to: 115, benchmark_days: 90}
      - {tenor: 6M,  from: 116, to: 200, benchmark_days: 180}
      - {tenor: 9M,  from: 201, to: 300, benchmark_days: 270}
      - {tenor: 12M, from: 301,          benchmark_days: 365}

routines:
  screening:
    says: Drop a bucket's outliers
    steps:
      outliers:
        drop_outliers: yield
        per: tenor
        centre: mean
        weight: amount_cr
        times: trades
        beyond_sd: outlier_sd
        min_count: min_trades
        says: Drop deals far from the amount-weighted mean of their bucket
        clause: Section 2
        assumption: One pass; the sample SD of the deals' yields, unweighted; a deal on the limit stays.

  weighted_rate:
    says: A bucket's weighted average rate
    steps:
      by_days:
        group: [tenor, residual_days]
        compute:
          trades: sum(trades)
          amount_cr: sum(amount_cr)
          rate: mean(yield, amount_cr)
        says: Pool the deals that have the same residual days
      benchmark_day: {join: tenors, match: tenor, take: benchmark_days}
      weights:
        derive:
          gap: if(residual_days = benchmark_days, gap_on_benchmark_day, abs(residual_days - benchmark_days))
          distance: sum(gap) / gap
          volume: trades / sum(trades)
          weight: >-
            case weighting
              when 'WAR1' then amount_cr
              when 'WAR2' then amount_cr * distance
              when 'WAR3' then amount_cr * distance * volume
            end
        per: tenor
        says: Deals weigh more the larger, the more numerous and the nearer the benchmark day they are
        clause: Section 2(a) to (c)
      average:
        group: tenor
        compute:
          trades: sum(trades)
          amount_cr: sum(amount_cr)
          rate: mean(rate, weight)
        says: The weighted average rate

outputs:
  rates:
    says: The rate at each tenor
    columns: [tenor, rate, method]
    value: rate
    unit: percent
    min: 0.5
    max: 50
    max_move_bp: 125
    assumption: The sources set no limit on a day's move. Ours lies beyond the 96 bp seen in real short CD rates.
    grid: {across: tenor}
