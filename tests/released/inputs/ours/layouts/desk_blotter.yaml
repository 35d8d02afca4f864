says: The money-market desk's blotter
headers: [Dealt, Paper, Nominal, Level]
date_order: dmy
tables:
  cd_trades:
    leave_out:
      not certificates of deposit: {from: Paper, unless: ^CD}
    columns:
      trade_date:      Dealt
      settlement_date: Settles
      maturity_date:   {from: Paper, pattern: 'CD (\d{8})'}
      amount_cr:       {from: Nominal, unit: lakh}
      yield:           Level
      issuer_type:     Issued by
      rating:          Grade
