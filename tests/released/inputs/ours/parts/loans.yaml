parameters:
  min_volume: {value: 5, min: 0, says: The smallest loan that counts}

inputs:
  loans:
    date_column: date
    columns:
      date:   {type: date}
      time:   {type: time}
      lender: {type: text, one_of: [bank, primary_dealer], synonyms: {dealer: primary_dealer}}
      rate:   {type: number, unit: percent, min: -5, max: 30}
      volume: {type: number, above: 0, aliases: [loan size]}

routines:
  screening:
    steps:
      size:  {keep: volume >= min_volume, says: Small loans do not count}
      close: {keep: time <= time '14:00', says: Late loans do not count}
