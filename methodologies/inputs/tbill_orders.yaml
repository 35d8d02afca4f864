inputs:
  tbill_orders:
    says: Two-way orders in Treasury bills that stood at the close
    optional: true
    date_column: date
    columns:
      date:            {type: date}
      maturity_date:   {type: date, aliases: [maturity, mat date, redemption date]}
      bid_yield:       {type: number, unit: percent, min: 0.5, max: 50}
      offer_yield:     {type: number, unit: percent, min: 0.5, max: 50, aliases: [ask yield]}
      bid_amount_cr:   {type: number, unit: crore, above: 0, max: 500000}
      offer_amount_cr: {type: number, unit: crore, above: 0, max: 500000, aliases: [ask amount]}
    checks:
      matures_after_settlement:
        require: maturity_date >= next_business_day(date)
        column: maturity_date
        message: "{maturity_date} is before an order of {date} would settle. Correct the date or remove the row."
