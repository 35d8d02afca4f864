inputs:
  tbill_auctions:
    says: Results of Treasury bill auctions, for studies
    date_column: date
    columns:
      date:                   {type: date, aliases: [auction date, date of auction]}
      tenor_days:             {type: integer, unit: days, min: 1, aliases: [tenor]}
      weighted_average_price: {type: number, unit: price, optional: true, min: 50, max: 100,
                               aliases: [weighted avg price, wap]}
      yield:                  {type: number, unit: percent, optional: true, min: 0.5, max: 50,
                               default: (100 / weighted_average_price - 1) * 36500 / tenor_days,
                               aliases: [weighted average yield, weighted avg yield]}
    needs_one_of: [weighted_average_price, yield]
    unique: [date, tenor_days]
