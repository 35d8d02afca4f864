format: 1
benchmark: tbcurve
version: fbil2026
extends: tbcurve@v1
status: inferred
observed_from: 2022-06-20
says: Fourteen tenors, as inferred from FBIL's values; seven come from deals as before, and the rest lie on straight lines
source: FBIL's published T-bill rates, over Nath and Pacheco, Estimation of Benchmark Treasury Bills Curve (CCIL, 2018)
assumption: >-
  FBIL's present document was not available, so the new rules are inferred from its published
  rates. Their first day is not known, and the method is reported to have changed again on
  2 November 2026.

lists:
  curve_tenors:
    says: The published tenors, their days, and whether each comes from deals or is drawn from those that do
    assumption: Inferred. A month counts as 30 days, so 12M is day 360.
    rows:
      - {tenor: 7D,  days: 7,   from_deals: false, drawn: extrapolated}
      - {tenor: 14D, days: 14,  from_deals: true}
      - {tenor: 1M,  days: 30,  from_deals: true}
      - {tenor: 2M,  days: 60,  from_deals: true}
      - {tenor: 3M,  days: 90,  from_deals: true}
      - {tenor: 4M,  days: 120, from_deals: false, drawn: interpolated}
      - {tenor: 5M,  days: 150, from_deals: false, drawn: interpolated}
      - {tenor: 6M,  days: 180, from_deals: true}
      - {tenor: 7M,  days: 210, from_deals: false, drawn: interpolated}
      - {tenor: 8M,  days: 240, from_deals: false, drawn: interpolated}
      - {tenor: 9M,  days: 270, from_deals: true}
      - {tenor: 10M, days: 300, from_deals: false, drawn: interpolated}
      - {tenor: 11M, days: 330, from_deals: false, drawn: interpolated}
      - {tenor: 12M, days: 360, from_deals: true}

routines:
  straight_lines:
    says: Fill in the tenors that do not come from deals
    steps:
      lines:
        derive:
          on_line: if(drawn = 'extrapolated', extrapolate(rate, from_deals), interpolate(rate, from_deals))
          method: if(rate is not null or on_line is null, method, drawn)
          rate: coalesce(rate, round(on_line, rate_decimals))
        along: days
        says: A new tenor lies on the line between its neighbours among the seven, and 7D on the line through 14D and 1M
        assumption: Inferred. A new tenor is unavailable if either rate that it needs is.

changes:
  - replace: rates.for_each
    with: curve_tenors
  # The seven fall back on each other, as if the new tenors were not there.
  - replace: rates.fallback.per
    with: from_deals
  - replace: rates.fallback.repeat.when
    with: from_deals
  - after: rates.fallback
    add:
      new_tenors: {use: straight_lines}

tables:
  from_seven:
    for_each: curve_tenors
    keys: tenor
    steps:
      given:      {join: rates, match: tenor, take: [rate, method]}
      only_seven: {derive: {rate: "if(from_deals, rate)", method: "if(rate is null, 'unavailable', method)"}}
      new_tenors: {use: straight_lines}

outputs:
  from_seven:
    says: The curve drawn again from the seven tenors of `rates`, for days on which those are given as published values
    columns: [tenor, rate, method]
    value: rate
    unit: percent
    grid: {across: tenor}
