format: 1
benchmark: overnight_window
version: v1
status: in_force
effective_from: 2025-01-01
title: Overnight rate with a widening window
says: An illustration in the manner of overnight MIBOR, not its official method
calendar: mumbai
covers: call_deals

parameters:
  opens:        {value: 09:00, says: Deals count from this time}
  min_deal_cr:  {value: 5, min: 0, says: Smaller deals do not count}
  min_deals:    {value: 10, min: 1, says: A window needs this many deals}
  min_total_cr: {value: 500, min: 0, says: A window needs this amount}
  outlier_sd:   {value: 3, min: 0, says: Deals more than this many SDs from the mean are dropped}

lists:
  windows:
    says: The first hour, and two extensions of half an hour
    rows: [closes: 10:00, closes: 10:30, closes: 11:00]

inputs:
  call_deals:
    says: Unsecured overnight loans between banks
    date_column: date
    columns:
      date:      {type: date}
      time:      {type: time}
      rate:      {type: number, unit: percent, min: 0.5, max: 50}
      amount_cr: {type: number, unit: crore, above: 0}

tables:
  deals:
    from: call_deals
    steps:
      size: {keep: amount_cr >= min_deal_cr}
      open: {keep: time >= opens}

  window:
    says: The shortest window with enough trading
    from: deals
    steps:
      each_window: {join: windows, many: true, take: closes}
      inside:      {keep: time <= closes}
      totals:      {group: closes, compute: {deals: count(), total_cr: sum(amount_cr)}}
      enough:      {keep: deals >= min_deals and total_cr >= min_total_cr}
      shortest:    {pick: [lowest: closes]}

  traded:
    from: deals
    steps:
      window:   {join: window, take: closes}
      inside:   {keep: time <= closes}
      outliers: {drop_outliers: rate, weight: amount_cr, beyond_sd: outlier_sd}
      average:  {group: closes, compute: {mean_rate: "mean(rate, amount_cr)"}}

  rates:
    for_each: []
    keys: []
    steps:
      today: {join: traded, take: [mean_rate, closes]}
      settle:
        waterfall: rate
        round: 2
        levels:
          traded: {value: mean_rate}
          repeat: {value: previous(rate), at_most_days: 2}

outputs:
  rates: {columns: [rate, method, closes], value: rate, unit: percent}
