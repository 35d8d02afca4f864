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
          nights: date - previous_business_day(date)
          growth: 1 + last_rate / 100 * nights / year_days
          index: if(date = base_date, base_index, previous(index) * growth)
        says: Interest is simple over a weekend or holiday, and compounds on each business day
        assumption: After a business day with no rate the index is unavailable.

  averages:
    from: sofr_rates
    dates: {since: previous_business_day(date - 180)}
    keys: days
    steps:
      each_period: {join: periods, many: true, take: days}
      begun:
        keep: date - days >= base_date
        says: There is no average until the index covers the whole period
      nights:
        derive:
          nights: next_business_day(source_date) - greatest(source_date, date - days)
        says: A period that starts on a closed day earns the previous business day's rate until the next
      inside: {keep: nights > 0}
      compound:
        group: days
        compute:
          growth: product(1 + rate / 100 * nights / year_days)
          nights: sum(nights)
      yearly:
        derive:
          average: if(nights = days, (growth - 1) * 100 * year_days / days)
        assumption: An average is unavailable if a business day of its period has no rate.

outputs:
  index:    {columns: index, value: index, decimals: 8}
  averages: {columns: [days, average], value: average, unit: percent, decimals: 5}
