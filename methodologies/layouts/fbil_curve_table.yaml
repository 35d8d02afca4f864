says: FBIL's T-bill or CD curve as a table. A column Date outranks the title and the file's name
headers: [Tenor, Rate]
tables:
  published_tbcurve:
    says: It stands in for a computed curve only when named after one
    file_name: '^published.tbcurve[-_ ]*\d'
    only_if_needed: true  # a file with ratespec's own headers and tenors is read as it is
    only_listed: tenor  # tenors that the benchmark lacks are left out
    columns: &curve
      # The first that fits: a date in the title, as 17-Jul-2026 or July 17, 2026; then one in the
      # file's name, as 2026-07-17, 17-07-2026, 17Jul2026 or 17072026.
      date:
        - {from: $title, pattern: '\b(\d{4}-\d\d-\d\d|\d\d?[-/. ](?:\d\d?|[a-z]{3,9})[-/., ]+(?:\d{4}|\d\d))\b'}
        - {from: $title, pattern: '\b([a-z]{3,9}) (\d\d?), (\d{4})\b', gives: '{2} {1} {3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d{4})[-_. ](\d\d)[-_. ](\d\d)(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d\d?)[-_. ](\d\d)[-_. ](\d{4})(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d\d?)[-_. ]?([a-z]{3,9})[-_. ]?(\d{4})(?!\d)', gives: '{1}-{2}-{3}'}
        - {from: $file_name, pattern: '(?<!\d)(\d{8})(?!\d)'}
      tenor: Tenor
      rate:  Rate
  published_cdcurve:
    file_name: '^published.cdcurve[-_ ]*\d'
    only_if_needed: true
    only_listed: tenor
    columns: *curve
