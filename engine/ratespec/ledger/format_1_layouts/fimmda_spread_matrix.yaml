says: FIMMDA's corporate bond spreads, as a block of ratings by tenors for each segment
headers: [Annualised spreads]
date_order: dmy
tables:
  published_corpmatrix_spreads:
    across: '^[\d.]+$'
    only_listed: rating
    leave_out:
      not in the PSU, NBFC or corporate block: {from: $section, unless: '^(PSU.*|NBFCs?|CORPORATES?)$'}
    columns:
      date:        {from: $title, pattern: '\bon (\d\d?\W+\w+\W+\d{4})'}
      segment:     {from: $section, pattern: ^(PSU|NBFC|CORPORATE)}
      rating:      Annualised spreads
      tenor_years: $heading
      spread_bp:   $cell
