says: FBIL's par yields, as a sheet of the G-sec workbook or beside the zero curve
headers: [Tenor (Year), YTM (Semi-Annual), YTM (Annualized)]
tables:
  published_gsec_curve:
    says: It stands in for a computed curve only when named after one
    file_name: '^published.gsec.curve[-_ ]*\d'
    columns:
      date:                 $date
      tenor_years:          Tenor (Year)
      zero_rate:            Zero Coupon (Semi-annual)
      par_yield:            YTM (Semi-Annual)
      par_yield_annualised: YTM (Annualized)
