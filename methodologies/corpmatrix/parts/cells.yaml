# The matrix's segments, ratings and tenors.

lists:
  segments:
    says: The segments, and whose market move each one follows
    clause: Fortnightly 1; Daily 4
    rows:
      - {segment: psu,       moves_like: psu}
      - {segment: nbfc,      moves_like: nbfc}
      - {segment: corporate, moves_like: nbfc}

  ratings:
    says: The matrix's ratings, and which of them are polled
    clause: Fortnightly 2 and 5(f)
    rows:
      - {rating: AAA,  rating_polled: true}
      - {rating: AA+,  rating_polled: true}
      - {rating: AA,   rating_polled: true}
      - {rating: AA-,  rating_polled: true}
      - {rating: A+,   rating_polled: false}
      - {rating: A,    rating_polled: false}
      - {rating: A-,   rating_polled: false}
      - {rating: BBB+, rating_polled: false}
      - {rating: BBB,  rating_polled: false}
      - {rating: BBB-, rating_polled: false}

  tenors:
    says: The matrix's tenors, which segments are polled at each, and the group whose market move it takes
    clause: Fortnightly 3 and 5(e); Daily 4
    rows:
      - {tenor_years: 0.5, polled_for: none, move_group: short}
      - {tenor_years: 1,   polled_for: all,  move_group: short}
      - {tenor_years: 2,   polled_for: none, move_group: short}
      - {tenor_years: 3,   polled_for: all,  move_group: short}
      - {tenor_years: 4,   polled_for: none, move_group: medium}
      - {tenor_years: 5,   polled_for: all,  move_group: medium}
      - {tenor_years: 6,   polled_for: none, move_group: medium}
      - {tenor_years: 7,   polled_for: psu,  move_group: medium}
      - {tenor_years: 8,   polled_for: none, move_group: long}
      - {tenor_years: 9,   polled_for: none, move_group: long}
      - {tenor_years: 10,  polled_for: all,  move_group: long}
      - {tenor_years: 15,  polled_for: psu,  move_group: long}

  tenor_bands:
    says: The residual years of the bonds that can replace each tenor
    clause: Fortnightly 6
    rows:
      - {tenor_years: 0.5, from: 0.25,  to: 0.75}
      - {tenor_years: 1,   from: 0.76,  to: 1.50}
      - {tenor_years: 2,   from: 1.51,  to: 2.50}
      - {tenor_years: 3,   from: 2.51,  to: 3.50}
      - {tenor_years: 4,   from: 3.51,  to: 4.50}
      - {tenor_years: 5,   from: 4.51,  to: 5.50}
      - {tenor_years: 6,   from: 5.51,  to: 6.50}
      - {tenor_years: 7,   from: 6.51,  to: 7.50}
      - {tenor_years: 8,   from: 7.51,  to: 8.50}
      - {tenor_years: 9,   from: 8.51,  to: 9.50}
      - {tenor_years: 10,  from: 9.51,  to: 10.50}
      - {tenor_years: 15,  from: 14.51, to: 15.50}

tables:
  cells:
    says: Every cell, every day
    for_each: [segments, ratings, tenors]
    steps:
      polled:
        derive:
          is_polled: rating_polled and (polled_for = 'all' or polled_for = segment)
