# fbil2026: a bond's traded yield is an average of its deals, and not its last.

parameters:
  last_hour_from:    {value: 16:00, says: When the last hour starts, assumption: The market closes at 17:00.}
  last_hour_trades:  {value: 3, min: 1, says: Deals that let the last hour stand for the day}
  outlier_sd:        {value: 2, min: 0, says: Deals further than this many SD from the mean are dropped}
  outlier_min_count: {value: 5, min: 2, says: Outliers are dropped only among at least this many deals}

tables:
  average_yields:
    says: Each bond's volume-weighted yield and price
    assumption: Reported, from a draft of 2020.
    from: deals
    steps:
      screen: {join: activity, match: security, take: [screen_trades, screen_amount_cr]}
      filter: {join: filter, take: [min_trades, min_amount_cr]}
      venue:
        keep: venue = 'nds_om' or not coalesce(screen_trades >= min_trades and screen_amount_cr >= min_amount_cr, false)
        says: Reported deals count only when NDS-OM alone falls short
        clause: A(b)(iii), note
      lot:
        keep: amount_cr / trades >= market_lot_cr or max(amount_cr / trades) < market_lot_cr
        per: security
        says: Deals under the market lot count only on a day with no larger deal
      last_hour:
        keep: >-
          coalesce(trade_time >= last_hour_from, false)
          or sum(if(trade_time >= last_hour_from, trades, 0)) < last_hour_trades
        per: security
        says: Only the last hour, if it has enough deals; otherwise the whole day
      outliers:
        drop_outliers: yield
        per: security
        weight: amount_cr
        times: trades
        beyond_sd: outlier_sd
        min_count: outlier_min_count
        says: Drop deals far from the volume-weighted mean
        assumption: One pass over the deals of the chosen hour or day, with their sample SD.
      average:
        group: security
        compute:
          traded_yield: round(mean(yield, amount_cr), 4)
          traded_price: round(mean(price, amount_cr), 4)

changes:
  - replace: traded.venue
    with: {join: average_yields, match: security, take: [traded_yield, traded_price]}
  - replace: market.traded.take
    with: [traded_yield, traded_price]
  - replace: market.deals.take
    with: [trades, amount_cr]
  - remove: activity.latest
  - replace: activity.totals
    with:
      group: security
      compute:
        trades: sum(trades)
        amount_cr: sum(amount_cr)
        screen_trades: sum(if(venue = 'nds_om', trades))
        screen_amount_cr: sum(if(venue = 'nds_om', amount_cr))
