format: 1
benchmark: bond_index
version: v1
status: in_force
effective_from: 2025-01-01
title: Bond total-return index
says: An illustration of a fixed basket of bonds whose coupons are reinvested across the basket
calendar: mumbai
covers: basket_prices

parameters:
  base_date:  {value: 2025-03-12, says: The day on which the index starts}
  base_index: {value: 1000, min: 0, says: The index on that day}

conventions:
  government: {day_count: 30E/360, coupons_a_year: 2, compounding: 2, last_coupon: compound}

inputs:
  basket:
    says: The bonds in the index
    unique: security
    columns:
      security:      {type: text}
      coupon:        {type: number, unit: percent, min: 0, max: 50}
      maturity_date: {type: date}
      amount_cr:     {type: number, unit: crore, above: 0, says: The face value held}

  basket_prices:
    says: Clean prices, for settlement on the same day
    date_column: date
    unique: [date, security]
    columns:
      date:     {type: date}
      security: {type: text}
      price:    {type: number, unit: price, min: 5, max: 300}

tables:
  holdings:
    for_each: basket
    keys: security
    steps:
      started: {keep: date >= base_date}
      priced:
        join: basket_prices
        match: security
        take: price
        unmatched: stop
        message: "{security} has no price. Add one to basket_prices."
      worth:
        derive:
          full_price: price + accrued_interest(coupon, date, maturity_date, government)
          yield: bond_yield(price, coupon, date, maturity_date, government)
          duration: modified_duration(yield, coupon, date, maturity_date, government)
      coupons:
        derive:
          day_before: previous_business_day(date)
          due: next_coupon_date(day_before, maturity_date, government)
          paid: if(due <= date, next_coupon(coupon, day_before, maturity_date, government), 0)
        says: A coupon due on a closed day counts on the next business day
      values:
        derive:
          value_cr: amount_cr * full_price / 100
          paid_cr: amount_cr * paid / 100
          opening_cr: previous(value_cr)

  index:
    from: holdings
    keys: []
    steps:
      basket:
        group: []
        compute:
          growth: sum(value_cr + paid_cr) / sum(opening_cr)
          duration: round(mean(duration, value_cr), 2)
      chain:
        derive:
          index: if(date = base_date, base_index, previous(index) * growth)

outputs:
  index: {columns: [index, duration], value: index, decimals: 2}
