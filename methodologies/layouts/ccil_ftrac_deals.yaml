says: CCIL's F-TRAC deals in certificates of deposit
headers: [ISIN, ISIN Description, Deal Date, Maturity Date, Sett Date, Trade Amount, Traded Yield]
date_order: dmy
tables:
  cd_trades:
    leave_out:
      # The eighth and ninth characters of an ISIN give the kind of security.
      commercial paper and bonds: {from: ISIN, matches: '^INE.{4}(14|07|08)', expected: true}
    columns:
      trade_date:      Deal Date
      trade_time:      Deal Time
      settlement_date: Sett Date
      maturity_date:   Maturity Date
      amount_cr:       {from: Trade Amount, unit: rupees}
      price:           Traded Price
      yield:           Traded Yield
      issuer_type:  # inferred from the issuer's name
        - from: ISIN Description
          pattern: 'SMALL ?FIN|\bSFB|\bS\.?F\.? ?(BANK|BK)\b|^(AU|EQUITAS|UJJIVAN|UTKARSH|SURYODAY|ESAF|JANA)\b'
          gives: small_finance_bank
        - from: ISIN Description
          pattern: '\b(NABARD|SIDBI|EXIM|NHB|NABFID)\b|NATIONAL BANK FOR|SMALL IND|EXPORT.{1,5}IMPORT|NATIONAL HOUSING'
          gives: financial_institution
        - {from: ISIN Description, pattern: 'CO.?OP|SAHAKARI|GRAMIN|GRAMEEN|RURAL BANK|PAYMENTS? BANK', gives: other}
        - {from: ISIN Description, pattern: 'BANK|\b(BK|BNK)\b', gives: bank}
        - gives: bank
          warning: >-
            a description names no known kind of issuer, so it is taken as a bank's.
            To be sure, add a column named issuer_type.
