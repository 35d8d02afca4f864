says: FBIL's money-market curves as JSON. Only the file's name tells one curve from another
headers: [processRunDate, tenorName, rate]
tables:
  published_tbcurve:
    file_name: 't.?bill|tb.?curve'
    only_listed: tenor
    columns: &curve
      date:  processRunDate
      tenor: tenorName
      rate:  rate
  published_cdcurve:
    file_name: '(?<![a-z])cd(?![a-z])|cd.?curve'
    only_listed: tenor
    columns: *curve
