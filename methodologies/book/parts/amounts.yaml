# Rupees. Each amount is rounded once, to the paisa, and totals add the rounded amounts.

tables:
  positions:
    from: held
    dates: {as_of: held_on, per: []}
    keys: [security, category]
    steps:
      price:
        join: prices
        match: security
        take: [price, yield, method, accrued_per_100, modified_duration, pv01_per_100, carried, reason]
      value:
        derive:
          market_value: if(carried, book_value, exact_product(2, face_value_cr, price, 100000))
          gain: if(market_value is not null, round(market_value - book_value, 2))
        says: Market value is at the clean price, and the gain is market value less book value
      at_cost:
        derive:
          method: if(carried, 'carrying_cost', method)
          price: if(carried and face_value_cr <> 0, round(book_value / face_value_cr / 100000, 4), price)
        says: A T-bill, CD or commercial paper stays at carrying cost
        assumption: Its carrying cost is its book price.
      risk:
        derive:
          accrued_interest: exact_product(2, face_value_cr, accrued_per_100, 100000)
          pv01: if(pv01_per_100 is not null, exact_product(2, face_value_cr, pv01_per_100, 100000))
        says: PV01 is the rupees lost if the yield rises by one basis point

  categories:
    says: Each category's total
    from: positions
    keys: category
    steps:
      add:
        group: category
        compute:
          market_value: round(sum(market_value), 2)
          gain: round(sum(gain), 2)
          pv01: round(sum(pv01), 2)
          unpriced: count() - count(market_value)
          size: sum(abs(market_value)) + sum(if(gain < 0, -gain, 0))

  totals:
    for_each: []
    keys: category
    steps:
      whole_book:
        join: categories
        take:
          market_value: round(sum(market_value), 2)
          gain: round(sum(gain), 2)
          pv01: round(sum(pv01), 2)
          unpriced: sum(unpriced)
          size: sum(size)
      exact:
        require: size < 17000000000000
        otherwise: warn
        message: the book is over 17 lakh crore, so its totals may be out by some paise. Check the unit of face value.
      name:       {derive: {category: "'all'"}}
      categories: {union: categories}
      why:
        derive:
          is_whole_book: category = 'all'
          reason: >-
            case
              when unpriced is null then 'holdings has no list dated on or before this day'
              when market_value is null then 'none of its holdings has a price'
            end
          unpriced: coalesce(unpriced, 0)
