format: 1
benchmark: book
version: v1
status: in_force
effective_from: 2015-01-01
title: Valuation of a holder's book
says: Each holding's price, market value, gain and risk in rupees, from the G-sec prices and the corporate matrix
source: >-
  Third parties' accounts of RBI's Investment Portfolio Directions of 28 November 2025, and of older FIMMDA circulars
assumption: >-
  Neither the Directions nor the circulars were available, so check each rule against your own policy. Every figure
  is a parameter. The rules are applied from the first day that the calendar covers.
calendar: mumbai
covers: gsec

# A book need not hold every kind of bond. A holding that lacks one of these is named in a warning.
optional_upstream: [gsec.prices, gsec.curve, corpmatrix.spreads, corpmatrix.traded_bonds]

include:
  - inputs/book.yaml
  - book/parts/lists.yaml       # securities and ratings, as gsec and corpmatrix read them
  - book/parts/holdings.yaml    # lots, and the terms of what is held
  - book/parts/ratings.yaml     # the rating that a corporate bond is valued at
  - book/parts/yields.yaml      # par yields and spreads at each bond's residual tenor
  - book/parts/prices.yaml      # one price for each security, and its risk
  - book/parts/amounts.yaml     # rupees, by holding and by category

outputs:
  totals:
    says: The priced holdings of each category and of the whole book, and how many have no price
    columns: [category, market_value, gain, pv01, unpriced]
    value: market_value
    unit: rupees
    money: [gain, pv01]
    total_row: {category: all}
    breakdown: positions
    order_by: is_whole_book
    reason: reason
  positions:
    says: Each security in each category, with its lots added together
    columns:
      [security, category, face_value_cr, price, yield, method, market_value, accrued_interest, gain,
       modified_duration, pv01, reason]
    value: market_value
    unit: rupees
    money: [accrued_interest, gain, pv01]
    reason: reason
