says: NSE Clearing's certificates of deposit settled on one day, which the file's name gives
headers: [ISIN, Descriptor, Trade Date, Nominal Value, Weighted Average Price, Weighted Average Yield]
date_order: dmy
tables:
  cd_trades:
    warning: each row sums a certificate's day and gives no number of deals, so it counts as one deal.
    leave_out:
      commercial paper and bonds: {from: ISIN, matches: '^INE.{4}(14|07|08)', expected: true}
    columns:
      trade_date: Trade Date
      settlement_date:
        - $date
        - from: Trade Date
          warning: the file's name gives no settlement date, so every deal is taken to settle T+0.
      maturity_date: {from: Descriptor, pattern: '\b(\d\d[a-z]{3}\d\d(?:\d\d)?)\b'}
      amount_cr:     {from: Nominal Value, unit: rupees}
      price:         Weighted Average Price
      yield:         Weighted Average Yield
      issuer_type:  # inferred from the issuer's name
        - from: Descriptor
          pattern: 'SMALL ?FIN|\bSFB|\bS\.?F\.? ?(BANK|BK)\b|^(AU|EQUITAS|UJJIVAN|UTKARSH|SURYODAY|ESAF|JANA)\b'
          gives: small_finance_bank
        - from: Descriptor
          pattern: '\b(NABARD|SIDBI|EXIM|NHB|NABFID)\b|NATIONAL BANK FOR|SMALL IND|EXPORT.{1,5}IMPORT|NATIONAL HOUSING'
          gives: financial_institution
        - {from: Descriptor, pattern: 'CO.?OP|SAHAKARI|GRAMIN|GRAMEEN|RURAL BANK|PAYMENTS? BANK', gives: other}
        - {from: Descriptor, pattern: 'BANK|\b(BK|BNK)\b', gives: bank}
        - gives: bank
          warning: >-
            a description names no known kind of issuer, so it is taken as a bank's.
            To be sure, add a column named issuer_type.
