# Calls every function of the spec language, and uses keys that no shipped spec needs.
format: 1
benchmark: sampler
version: v1
calendar: mumbai
covers: loans

conventions:
  annual: {day_count: ACT/365, coupons_a_year: 1, compounding: 1, last_coupon: simple}
  half:   {day_count: 30E/360, coupons_a_year: 2, compounding: 2, last_coupon: compound}

lists:
  points:
    range: {column: years, from: 1, to: 6, by: 1}
  sizes:
    rows:
      - {size: small, to: 9}
      - {size: large, from: 20}

inputs:
  loans:
    date_column: date
    columns:
      date:   {type: date}
      time:   {type: time}
      lender: {type: text}
      rate:   {type: number}
      volume: {type: number, aliases: [loan size]}

tables:
  scalars:
    from: loans
    steps:
      size: {bucket: volume, into: sizes, allow_gaps: true, unmatched: keep}
      early: {require: time < time '14:00', otherwise: warn, message: "a loan at {time} is late"}
      numbers:
        derive:
          chosen: if(volume > 9 and not lender = 'bank' or rate between 6.4 and 6.45, rate, -rate)
          filled: coalesce(if(volume in (2, 10), rate), 0)
          banded: case when size is null then 'middling' else size end
          rounded: round(rate / 3, 3) + round(rate)
          whole: abs(floor(-rate)) + ceil(rate)
          roots: round(sqrt(volume) + power(rate, 2), 4)
          ends: least(rate, volume) + greatest(rate, volume, 7)
          middle: mean_of(rate, volume, if(volume > 9, 1))
          words: concat(replace(lender, 'bank', 'house'), ' ', date_text(date))
          is_dealer: contains(lender, 'deal')
      dates:
        derive:
          year_month: year(date) * 100 + month(date)
          month_from: month_start(date)
          quarter_from: quarter_start(date)
          month_end: add_months(date '2019-01-31', 1)
          tuesday: latest_weekday(date, 'tuesday')
          day_after: next_business_day(date)
          day_before: previous_business_day(date)

  groups:
    from: loans
    keys: lender
    steps:
      outliers: {drop_outliers: rate, centre: median, beyond_sd: 1.5, min_count: 3, min_sd: 0.001}
      totals:
        group: lender
        compute:
          loans: count()
          large: count(if(volume > 9, volume))
          volume: sum(volume)
          plain: mean(rate)
          weighted: mean(rate, volume)
          middle: median(rate)
          scatter: sd(rate)
          pooled_scatter: sd(rate, volume)
          first: min(time)
          highest: max(rate)
          any_small: any(volume < 5)
          all_high: all(rate > 6.35)
          who: only(lender)
      window:
        join: loans
        match: lender
        dates: {since: date - 7, including_today: true}
        where: volume > 2
        take: {week_volume: sum(volume)}
      last: {join: loans, match: lender, dates: {last: 1}, take: {last_rate: mean(rate)}}

  neighbours:
    for_each: points
    keys: years
    steps:
      day: {join: loans, take: {level: mean(rate)}}
      known: {derive: {x: "if(years in (2, 4, 5), coalesce(level, 6) + years * years / 50)"}}
      around:
        along: years
        derive:
          below: nearest_below(x)
          below_among: nearest_below(x, years <> 4)
          above: nearest_above(x)
          above_among: nearest_above(x, years <> 4)
          just_below: next_below(x)
          just_above: next_above(x)
          near: nearest(x)
          sides: either_side(x)
          inside: interpolate(x)
          inside_among: interpolate(x, years <> 4)
          outside: extrapolate(x)
          outside_among: extrapolate(x, years <> 4)
          so_far: running_sum(years)
          before: previous(x)
          move: change(x)

  bonds:
    for_each: points
    keys: years
    every: month
    steps:
      terms:
        derive:
          matures: add_months(date, years * 12) + 45
          yield: 6.5 + sqrt(years) / 4
          coupon: 7
          price: round(bond_price(yield, coupon, date, matures, annual), 4)
          new_price: round(bond_price(yield, coupon, date, matures, half, 4, date - 10), 4)
          at_par: round(bond_yield(100, coupon, date, matures, annual), 4)
          new_at_par: round(bond_yield(100, coupon, date, matures, half, 4, date - 10), 4)
          accrued: round(accrued_interest(coupon, date, matures, annual), 4)
          new_accrued: round(accrued_interest(coupon, date, matures, half, 4, date - 10), 4)
          term: round(year_fraction(date, matures, half), 4)
      spline:
        fit_curve: yield
        coupon: coupon
        settlement: date
        maturity: matures
        convention: half
        smoothing: 0.01
        min_knot_gap_years: 0.25
        min_inputs: 3
        max_iterations: 40
      read:
        derive:
          zero: round(zero_rate(curve, years), 4)
          par: round(par_yield(curve, years), 4)
          forward: round(forward_rate(curve, years), 4)
          model_price: round(curve_price(curve, coupon, date, matures, half), 4)

outputs:
  groups: {columns: [lender, loans, large, volume, plain, weighted, middle, scatter, pooled_scatter, first,
                     highest, any_small, all_high, who, week_volume, last_rate], value: weighted}
  bonds:  {columns: [years, price, new_price, at_par, new_at_par, accrued, new_accrued, term, zero, par,
                     forward, model_price], value: par}
