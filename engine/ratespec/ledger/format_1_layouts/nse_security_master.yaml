says: NSE's list of corporate bonds and their terms
headers: [Sectype, Issue Name, Issue Desc, Issuer, Credit Rating, Issue Date, Maturity Date, ISIN]
date_order: dmy
tables:
  bond_securities:
    leave_out:
      commercial paper, fund units and preference shares: {from: Sectype, matches: ^(CP|MC|PS)$}
      no maturity date: {from: Maturity Date, unless: '[\d#]'}
    columns:
      isin:   ISIN
      issuer: Issuer
      segment:
        # The type's first letter: P a public sector undertaking, I an institution, B a bank.
        - {from: Sectype, pattern: '^[PIB]', gives: psu}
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
      tax_free: {from: [Sectype, Issue Desc], pattern: '^PF |TAX.?FREE', gives: yes}
      at1:      {from: Sectype, pattern: ^BP$, gives: yes}
  bond_ratings:
    warning: the file does not date its ratings, so each is taken as given on the day of the report.
    leave_out:
      no rating: {from: Credit Rating, unless: '[a-z]'}
    columns:
      isin:     ISIN
      rating:   Credit Rating
      rated_on: {from: $title, pattern: '(\d\d-[a-z]{3}-\d{2,4})'}
