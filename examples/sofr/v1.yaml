format: 1
benchmark: sofr
version: v1
status: in_force
effective_from: 2019-01-01
title: SOFR index and averages
says: An overnight rate compounded into an index, and into averages over 30, 90 and 180 days
calendar: us_treasury_repo
covers: sofr_rates

parameters:
  base_date:  {value: 2024-01-02, says: The day on which the index starts}
  base_index: {value: 1, min: 0, says: "The index on that day, before rounding"}
  year_days:  {value: 360, min: 1, says: Interest is for actual days over this many}

lists:
  periods:
    rows: [days: 30, days: 90, days: 180]

inputs:
  sofr_rates:
    says: The overnight rate, dated by the day on which the loan starts
    date_column: date
    unique: date
    columns:
      date: {type: date}
      rate: {type: number, unit: percent, min: -5, max: 30}

tables:
  index:
    for_each: []
    keys: []
    steps:
      started: {keep: date >= base_date}
      overnight: {join: sofr_rates, dates: previous, take: {last_rate: rate}}
      compound:
        derive:
          index_date: date
          nights: date - previous_business_day(date)
          exact_index: >-
            if(date = base_date, base_index,
               previous(exact_index) * (1 + last_rate / 100 * nights / year_days))
          index: round(exact_index, 8)
        says: Interest is simple over a weekend or holiday, and compounds on each business day
        assumption: After a business day with no rate the index is unavailable.

  averages:
    for_each: periods
    keys: days
    steps:
      period:
        derive:
          start: date - days
          first_business_day: next_business_day(start - 1)
      begun:
        keep: start >= base_date
        says: There is no average until the index covers the whole period
      opening:
        join: index
        match: {first_business_day: index_date}
        dates: {since: date - 180}
        take: {opening_index: exact_index, opening_rate: last_rate}
      closing: {join: index, take: {closing_index: exact_index}}
      compound:
        derive:
          closed_days: first_business_day - start
          opening_growth: if(closed_days = 0, 1, 1 + opening_rate / 100 * closed_days / year_days)
          growth: opening_growth * closing_index / opening_index
          average: round((growth - 1) * 100 * year_days / days, 5)
        says: A period that starts on a closed day earns the previous business day's rate until the next

outputs:
  index:    {columns: index, value: index}
  averages: {columns: [days, average], value: average, unit: percent}
