inputs:
  mibor:
    says: Overnight MIBOR; needed on days that have a CD deal settling T+1
    optional: true
    date_column: date
    columns:
      date: {type: date}
      rate: {type: number, unit: percent, min: 0.5, max: 100, aliases: [mibor, overnight mibor]}
    unique: date
