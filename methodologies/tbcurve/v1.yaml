format: 1
benchmark: tbcurve
version: v1
status: in_force
effective_from: 2017-08-23
title: Treasury bill curve
says: Rates at seven tenors from each day's deals, with the order book and the previous day to fall back on
source: Nath and Pacheco, Estimation of Benchmark Treasury Bills Curve (CCIL, 2018)
calendar: mumbai
covers: tbill_trades
include: [inputs/tbill_trades.yaml, inputs/tbill_orders.yaml, parts/money_market.yaml]

parameters:
  max_order_spread_bp: {value: 10, min: 0, says: The widest bid and offer that make an order count, clause: Section 2}
  max_repeat_days:
    value: 3
    says: Days running on which a rate may be repeated
    clause: Section 5(7)
    assumption: One day, and the paper's two more.

tables:
  deals:
    says: The deals that count
    from: tbill_trades
    steps:
      terms:       {use: yield_and_days}
      tenor:       {bucket: residual_days, into: tenors}
      size:        {keep: amount_cr / trades >= min_amount_cr, says: Small deals do not count, clause: Section 2}
      close:       {keep: trade_time is null or trade_time <= close_time, says: Deals after the close do not count}
      own_account: {keep: not constituent, says: Clients' deals carry a mark-up, clause: Section 1.1}
      screen:      {use: screening}

  traded_rates:
    says: Each bucket's rate from its deals
    from: deals
    steps:
      rate: {use: weighted_rate}

  orders:
    says: Closing orders that count, each as one deal
    clause: Section 2
    from: tbill_orders
    steps:
      as_deal:
        derive:
          residual_days: maturity_date - next_business_day(date)
          yield: (bid_yield + offer_yield) / 2
          amount_cr: least(bid_amount_cr, offer_amount_cr)
          trades: 1
        says: An order is one deal settling the next business day, at the mid yield, for the smaller amount
      tenor: {bucket: residual_days, into: tenors}
      tight: {keep: abs(bid_yield - offer_yield) <= max_order_spread_bp / 100, says: Only tight two-way orders count}
      size:  {keep: amount_cr >= min_amount_cr, says: Small orders do not count}

  augmented_rates:
    says: For buckets short of deals, the rate from their deals and orders together
    clause: Section 5(3) and (4)
    from: deals
    steps:
      quoted: {join: orders, match: tenor, take: {orders: count()}, unmatched: drop, says: Only buckets with closing orders}
      pool:   {union: orders}
      traded: {join: traded_rates, match: tenor, take: {traded_deals: trades}}
      thin:   {keep: "coalesce(traded_deals, 0) < min_trades", says: The order book is only for buckets short of deals}
      screen: {use: screening}
      rate:   {use: weighted_rate}

  rates:
    for_each: tenors
    keys: tenor
    steps:
      traded:    {join: traded_rates, match: tenor, take: {traded_rate: rate, deals: trades}}
      augmented: {join: augmented_rates, match: tenor, take: {augmented_rate: rate, deals_and_orders: trades}}
      fallback:
        waterfall: rate
        along: tenor
        round: rate_decimals
        levels:
          traded:
            value: traded_rate
            when: deals >= min_trades
            clause: Section 3(a)
          order_book:
            value: augmented_rate
            when: deals_and_orders >= min_trades
            clause: Section 3(a)
          adjacent_move:
            value: previous(rate) + nearest(change(rate))
            says: The previous rate, moved as the nearest settled tenor moved
            clause: Section 3(b)
            assumption: Nearness counts steps along the seven tenors; two equally near give their mean.
          repeat:
            value: previous(rate)
            at_most_days: max_repeat_days
            clause: Section 3(c)
