says: The sheet of special securities in FBIL's daily G-sec workbook
headers: [ISIN, Description, Coupon, Maturity, Price, YTM]
tables:
  published_gsec:
    says: It stands in for computed prices only when named after them
    file_name: '^published.gsec[-_ ]*\d'
    joins_sheets: true
    headings: 'SECURITIES|BONDS'
    columns: &prices
      date:     $date
      security: ISIN
      price:    Price
      yield:    YTM
  published_gsec_prices:
    file_name: '^published.gsec.prices[-_ ]*\d'
    joins_sheets: true
    headings: 'SECURITIES|BONDS'
    columns: *prices
  gsec_securities:
    says: They trade at a spread over the curve, so they must not set it or take a model price
    second_choice: true
    joins_sheets: true
    headings: 'SECURITIES|BONDS'
    columns:
      security:      ISIN
      description:   Description
      coupon:        Coupon
      maturity_date: Maturity
      kind:
        - gives: special
        - gives: option  # in a version without that kind, this too keeps them off the curve
