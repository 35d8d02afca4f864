inputs:
  gsec_securities:
    says: Government bonds and their terms
    columns:
      security:      {type: text}
      coupon:        {type: number, unit: percent, min: 0, max: 50}
      maturity_date: {type: date}
      issue_date:    {type: date, optional: true, says: The first issue and not a reissue}
      kind:          {type: text, default: "'fixed'", one_of: [fixed, floating, inflation, option]}
    unique: security
    checks:
      matures_after_issue:
        require: maturity_date > issue_date
        column: maturity_date
        message: "{maturity_date} is not after the issue date, {issue_date}. Correct one of them."

  gsec_trades:
    says: Secondary-market deals in government bonds
    date_column: trade_date
    columns:
      trade_date: {type: date}
      security:   {type: text}
      amount_cr:  {type: number, unit: crore, above: 0, says: Face value of all the row's deals}
      yield:      {type: number, unit: percent, optional: true, min: 0.5, max: 50}
      price:      {type: number, unit: price, optional: true, min: 5, max: 300, says: Clean price}
      trades:     {type: integer, default: 1, min: 1, says: How many equal deals the row stands for}
      trade_time: {type: time, optional: true}
      venue:      {type: text, default: "'nds_om'", one_of: [nds_om, reported]}
    needs_one_of: [yield, price]

  gsec_quotes:
    says: Two-way quotes in government bonds at set times of day
    optional: true
    date_column: date
    columns:
      date:            {type: date}
      time:            {type: time}
      security:        {type: text}
      bid_yield:       {type: number, unit: percent, min: 0.5, max: 50}
      offer_yield:     {type: number, unit: percent, min: 0.5, max: 50}
      bid_amount_cr:   {type: number, unit: crore, above: 0}
      offer_amount_cr: {type: number, unit: crore, above: 0}
      bids:            {type: integer, default: 1, min: 1, says: How many bids make up the amount}
      offers:          {type: integer, default: 1, min: 1, says: How many offers make up the amount}

  gsec_nodal_points:
    says: The valuation committee's nodal points, for the months in which it chose them
    optional: true
    columns:
      month:    {type: date, says: The month's first day}
      security: {type: text}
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
      month:         {type: date, says: The month's first day}
      min_trades:    {type: number, min: 0}
      min_amount_cr: {type: number, unit: crore, min: 0}
    unique: month
    checks:
      first_of_month:
        require: month = month_start(month)
        column: month
        message: "{month} is not the first day of a month. Write the month as its first day."
