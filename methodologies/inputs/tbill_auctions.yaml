inputs:
  tbill_auctions:
    says: Results of Treasury bill auctions, for studies
    date_column: date
    columns:
      date:                   {type: date}
      tenor_days:             {type: integer, unit: days, min: 1}
      weighted_average_price: {type: number, unit: price, optional: true, min: 50, max: 100}
      yield:                  {type: number, unit: percent, optional: true, min: 0.5, max: 50}
    needs_one_of: [weighted_average_price, yield]
