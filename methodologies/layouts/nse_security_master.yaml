says: NSE's list of corporate bonds and their terms
headers: [Sectype, Issue Name, Issue Desc, Issuer, Credit Rating, Issue Date, Maturity Date, ISIN]
date_order: dmy
tables:
  bond_securities:
    warning: the file shows a call or a put only where a description names it, so other such bonds count as plain.
    leave_out:
      commercial paper, fund units and preference shares: {from: Sectype, matches: ^(CP|MC|PS)$, expected: true}
      # A version whose table has the column kind keeps the bonds below, marked. Others leave them out.
      no maturity date: {from: Maturity Date, unless: '[\d#]', kept_as: {kind: perpetual, maturity_date: ''}}
      perpetual bonds:  # banks' perpetuals (BP, AT) stay in every version, marked as AT1
        from: [Sectype, Issue Desc]
        matches: '^(?!BP |AT )(.P |.*(PERP|\bPER(\b|\d)|\bI?PDI))'
        kept_as: {kind: perpetual}
      floating or market-linked coupons:
        from: [Sectype, Issue Name, Issue Desc]
        matches: '^(?!BP |AT )((CF|.R) |\w+ [-+]\d|.*(RESET|\bRST\b|FLOAT|\bFR[BN]\b|MIBOR|LINKED|NIFTY|MLD\b))'
        kept_as: {kind: floating}
      a floating benchmark:
        from: Floating Benchmark
        matches: '^(?!N\.?/?A\.?$|NO$|NIL$).*[a-z1-9]{2}'
        kept_as: {kind: floating}
      stepped coupons:   {from: Step up Coupons, matches: '[1-9]|^Y', kept_as: {kind: stepped}}
      stepped bonds:     {from: Issue Desc, matches: 'STEP.?(UP|DOWN)', kept_as: {kind: stepped}}
      convertible bonds: {from: Issue Desc, matches: '(?<!NON.)(?<!NON)CONVERTIBLE|\b[COF]CDS?\b', kept_as: {kind: convertible}}
      partly paid bonds: {from: Issue Desc, matches: 'PART(LY)?.?PAID', kept_as: {kind: partly_paid}}
      partly redeemed bonds:  # their face value is between 10 and 100
        from: Face Value
        matches: '^[1-9]\d\.\d*[1-9]|^(?!10\b)[1-9]\d(\.0*)?$'
        kept_as: {kind: amortising}
      tax-saving infrastructure bonds: {from: Sectype, matches: '^[CP]I$', kept_as: {kind: other}}
      bonds of supranational, municipal or state bodies, or serviced by the government:
        from: [Sectype, Issue Desc]
        matches: '^(FT|MT|TS|PG) |^P. .*(?<![a-z])GOI(FS|\b)'
        kept_as: {kind: other}
    columns:
      isin:   ISIN
      issuer: Issuer
      segment:
        # The type's first letter: P a public sector undertaking, I an institution, B or AT a bank.
        - {from: Sectype, pattern: '^[PIB]|^AT$', gives: psu}
        - from: Issuer
          pattern: 'FINANC|FINSERV|FINCORP|FINVEST|CAPITAL|CREDIT|LEASING|INVESTMENT|LOANS|\bFIN\b'
          gives: nbfc
          warning: &guessed >-
            the file has no segment, so NBFCs were told from other companies by their names.
            To be sure, add a column named segment.
        - {gives: corporate, warning: *guessed}
      maturity_date: Maturity Date
      issue_date:    Issue Date
      coupon:        {from: Issue Name, pattern: '^(\d\d?(?:\.\d+)?)%?$'}
      frequency:
        - {from: Coupon Frequency, pattern: ^Half, gives: 2}
        - {from: Coupon Frequency, pattern: ^Yearly, gives: 1}
        - {from: Coupon Frequency, pattern: ^Quarterly, gives: 4}
        - {from: Coupon Frequency, pattern: ^Monthly, gives: 12}
      tax_free:   {from: [Sectype, Issue Desc], pattern: '^[PI]F |TAX.?FR|\bTX.?FR|(?<![a-z])TFS?\b', gives: yes}
      at1:        {from: [Sectype, Issue Desc], pattern: '^(BP|AT) |^B. .*\bAT.?[1I]\b', gives: yes}
      has_option: {from: Issue Desc, pattern: '\b(CALL|PUT)(ABLE|TABLE)?\b|UPPER.?T', gives: yes}
  bond_ratings:
    warning: the file does not date its ratings, so each is taken as given on the day of the report.
    leave_out:
      no rating: {from: Credit Rating, unless: '[a-z]'}
    columns:
      isin:     ISIN
      rating:   Credit Rating
      rated_on: {from: $title, pattern: '(\d\d-[a-z]{3}-\d{2,4})'}
