# The polled matrix. A date with polls is a polling day.

parameters:
  poll_outlier_sd:   {value: 2, min: 0, says: Polls further than this many SD from the median are dropped, clause: Fortnightly 5(d)}
  half_year_less_bp: {value: 50, says: The half-year yield is the 1-year yield less this, clause: Fortnightly 5(e)}
  yield_decimals:    {value: 2, says: Decimals of a published yield}
  long_end:
    value: psu_rise
    one_of: [psu_rise, straight_line]
    says: "The NBFC and corporate 15-year: their 10-year plus PSU's rise from 10 to 15, or the line through 5 and 10"
    clause: Fortnightly 5(e)
    assumption: >-
      The source only says extrapolation. The straight line would overshoot FIMMDA's PSU AAA figure of
      30 December 2021 by 65 bp.

tables:
  polls:
    says: The polls that count
    from: bond_polls
    steps:
      cell: {join: cells, match: [segment, rating, tenor_years], take: is_polled}
      known:
        require: coalesce(is_polled, false)
        message: segment {segment}, rating {rating}, tenor {tenor_years} is not a cell that is polled. Correct the row or remove it.
        clause: Fortnightly 5(e) and (f)
      received: {derive: {received: count()}, per: [segment, rating, tenor_years]}
      outliers:
        drop_outliers: yield
        per: [segment, rating, tenor_years]
        centre: median
        beyond_sd: poll_outlier_sd
        says: Drop polls far from their cell's median
        clause: Fortnightly 5(d)

  polling_days:
    from: bond_polls
    steps:
      day: {group: [], compute: {polls: count()}}

  polled:
    from: cells
    keys: [segment, rating, tenor_years]
    steps:
      polled:      {keep: is_polled}
      polling_day: {join: polling_days, unmatched: drop}
      median:
        join: polls
        match: [segment, rating, tenor_years]
        take: {median_yield: median(yield), kept: count(), received: only(received)}
        says: The median of the polls that are left
        clause: Fortnightly 5(d)
      counts:
        derive:
          yield: round(median_yield, yield_decimals)
          polls: coalesce(received, 0)
          polls_dropped: polls - coalesce(kept, 0)
          reason: if(polls = 0, 'no polls for this cell')

  polled_matrix:
    says: The polled ratings at all tenors, on a polling day
    from: cells
    keys: [segment, rating, tenor_years]
    steps:
      polled_rating: {keep: rating_polled}
      polling_day:   {join: polled, take: {cells_polled: count()}, unmatched: drop}
      polls:
        join: polled
        match: [segment, rating, tenor_years]
        take:
          polled_yield: if(round(median_yield, yield_decimals) = yield, median_yield, yield)
        says: The median before rounding, unless the cell was published or overridden
      psu_rise:
        derive:
          psu_rise: >-
            max(if(segment = 'psu' and tenor_years = 15, polled_yield))
            - max(if(segment = 'psu' and tenor_years = 10, polled_yield))
        per: rating
      fill:
        waterfall: matrix_yield
        per: [segment, rating]
        along: tenor_years
        assumption: A polled cell with no polls stays empty, and so do the tenors that would be drawn from it.
        levels:
          polled: {value: polled_yield}
          interpolated:
            value: interpolate(polled_yield, is_polled)
            says: A straight line between the polled tenors on each side
            clause: Fortnightly 5(e)
          half_year:
            value: next_above(polled_yield) - half_year_less_bp / 100
            when: tenor_years = 0.5
            clause: Fortnightly 5(e)
          extrapolated:
            value: >-
              case long_end
                when 'psu_rise' then next_below(polled_yield) + psu_rise
                when 'straight_line' then extrapolate(polled_yield, is_polled)
              end
            when: tenor_years = 15 and not is_polled
            clause: Fortnightly 5(e)
