says: FBIL's T-bill or CD curve as a table. A column Date outranks the title and the file's name
headers: [Tenor, Rate]
tables:
  published_tbcurve:
    says: It stands in for a computed curve only when named after one
    file_name: '^published.tbcurve[-_ ]*\d'
    only_if_needed: true  # a file with ratespec's own headers and tenors is read as it is
    only_listed: tenor  # tenors that the benchmark lacks are left out
    columns: &curve
      date:  $date
      tenor: Tenor
      rate:  Rate
  published_cdcurve:
    file_name: '^published.cdcurve[-_ ]*\d'
    only_if_needed: true
    only_listed: tenor
    columns: *curve
