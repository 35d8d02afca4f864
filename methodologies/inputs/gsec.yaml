inputs:
  gsec_securities:
    says: Government bonds and their terms
    columns:
      security:      {type: text, aliases: [isin, security name, security description]}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50, aliases: [coupon rate]}
      maturity_date: {type: date, aliases: [maturity, mat date, redemption date]}
      issue_date:    {type: date, optional: true, says: The first issue and not a reissue}
      kind:          {type: text, default: "'fixed'", one_of: [fixed, floating, inflation, option]}
    unique: security
    checks:
      matures_after_issue:
        require: maturity_date > issue_date
        column: maturity_date
        message: "{maturity_date} is not after the issue date, {issue_date}. Correct one of them."
      fixed_has_coupon:
        require: kind <> 'fixed' or coupon is not null
        column: coupon
        message: "{security} has no coupon. Fill it in, or give the bond's kind if it is not fixed."
      coupon_in_percent:
        require: coupon = 0 or coupon >= 0.5
        column: coupon
        message: "{coupon} looks like a fraction. Write the coupon in percent, as in 7.18."

  gsec_trades:
    says: Secondary-market deals in government bonds
    date_column: trade_date
    columns:
      trade_date: {type: date, aliases: [date, deal date]}
      security:   {type: text, aliases: [isin, security name, security description]}
      amount_cr:  {type: number, unit: crore, above: 0, max: 500000, says: Face value of all the row's deals,
                   aliases: [face value, trade amount, deal amount, deal size, volume]}
      yield:      {type: number, unit: percent, optional: true, min: 0.5, max: 50,
                   aliases: [ytm, yield (ytm), trade yield, traded yield]}
      price:      {type: number, unit: price, optional: true, min: 5, max: 300, says: Clean price,
                   aliases: [trade price, traded price, clean price]}
      trades:     {type: integer, default: 1, min: 1, says: How many equal deals the row stands for,
                   aliases: [no of trades, number of trades, deals, no of deals]}
      trade_time: {type: time, optional: true, aliases: [time, deal time]}
      venue:      {type: text, default: "'nds_om'", one_of: [nds_om, reported]}
      deal_id:    {type: text, optional: true, aliases: [trade id, deal no, trade no, deal number, trade number]}
    id_column: deal_id
    needs_one_of: [yield, price]

  gsec_quotes:
    says: Two-way quotes in government bonds at set times of day
    optional: true
    date_column: date
    columns:
      date:            {type: date}
      time:            {type: time}
      security:        {type: text, aliases: [isin, security name, security description]}
      bid_yield:       {type: number, unit: percent, min: 0.5, max: 50}
      offer_yield:     {type: number, unit: percent, min: 0.5, max: 50, aliases: [ask yield]}
      bid_amount_cr:   {type: number, unit: crore, above: 0, max: 500000}
      offer_amount_cr: {type: number, unit: crore, above: 0, max: 500000, aliases: [ask amount]}
      bids:            {type: integer, default: 1, min: 1, says: How many bids make up the amount}
      offers:          {type: integer, default: 1, min: 1, says: How many offers make up the amount}

  gsec_nodal_points:
    says: The valuation committee's nodal points, for the months in which it chose them
    optional: true
    columns:
      month:    {type: date, says: The month's first day, spelling: month}
      security: {type: text, aliases: [isin, security name, security description]}
      grade:    {type: text, default: "'***'", one_of: ["***", "**", "*"]}
    unique: [month, security]
    checks:
      first_of_month:
        require: month = month_start(month)
        column: month
        message: "{month} is not the first day of a month. Write the month as its first day."

  gsec_filter:
    says: The valuation committee's filter, for the months in which it set one
    optional: true
    columns:
      month:         {type: date, says: The month's first day, spelling: month}
      min_trades:    {type: number, min: 0}
      min_amount_cr: {type: number, unit: crore, min: 0}
    unique: month
    checks:
      first_of_month:
        require: month = month_start(month)
        column: month
        message: "{month} is not the first day of a month. Write the month as its first day."
