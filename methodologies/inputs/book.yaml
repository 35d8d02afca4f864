inputs:
  holdings:
    says: The lots that are held. With dates, each date gives the whole book from that day on
    columns:
      security:      {type: text, optional: true, says: As gsec_securities or bond_securities names it,
                      aliases: [security name, security description, name of security, name of the security,
                                description, instrument, scrip, scrip name]}
      isin:          {type: text, optional: true, aliases: [isin code, isin no, isin number]}
      category:      {type: text, says: "Any grouping of yours, such as HTM, AFS and HFT",
                      aliases: [portfolio, classification, investment category, holding category]}
      face_value_cr: {type: number, unit: crore, min: -1000000, max: 1000000, says: Below 0 for a short position,
                      aliases: [face amount, nominal, nominal value, nominal amount, par value, fv]}
      book_price:    {type: number, unit: price, optional: true, above: 0, max: 1000, says: Clean price in the books,
                      aliases: [book rate, carrying price, cost price, average price, average cost]}
      book_value_cr: {type: number, unit: crore, optional: true, says: The lot's amount in the books. It is used only if the book price is empty,
                      aliases: [carrying value, carrying amount]}
      kind:
        type: text
        optional: true
        says: Needed only where the lists of securities do not tell it
        one_of: [government, special, approved, corporate, tbill, cd, cp, state_loan, other]
        synonyms:
          {gsec: government, g-sec: government, gs: government, goi: government, government bond: government,
           special security: special, other approved: approved, other approved security: approved,
           corporate bond: corporate, corp: corporate, ncd: corporate, t-bill: tbill, bill: tbill,
           treasury bill: tbill, certificate of deposit: cd, commercial paper: cp, sdl: state_loan,
           sgs: state_loan, state: state_loan, perpetual: other, option: other, at1: other}
      coupon:        {type: number, unit: percent, optional: true, min: 0, max: 50, aliases: [coupon rate],
                      says: Of a security that is in neither list}
      maturity_date: {type: date, optional: true, says: Of a security that is in neither list,
                      aliases: [maturity, mat date, redemption date]}
      held_on:       {type: date, optional: true, says: The date of the list and not of the purchase,
                      aliases: [date, as on, as on date, as of, as of date, holding date, position date]}
    needs_one_of: [security, isin]
    checks:
      has_cost:
        require: book_price is not null or book_value_cr is not null
        column: book_price
        message: this holding has neither a book price nor a book value. Give one of them.
      value_fits_face:
        require: book_price is not null or face_value_cr = 0 or abs(book_value_cr / face_value_cr - 1) <= 0.3
        column: book_value_cr
        warn: true
        message: "{book_value_cr} crore is far from the face value of {face_value_cr} crore. Check the units in both headers."
      not_too_large:
        require: abs(face_value_cr) < 50000
        column: face_value_cr
        warn: true
        message: "{face_value_cr} crore is a very large lot. If face values are in rupees or lakh, say so in the header."
      not_too_small:
        require: face_value_cr = 0 or abs(face_value_cr) >= 0.001
        column: face_value_cr
        warn: true
        message: "{face_value_cr} crore is under 10,000 rupees. If face values are in lakh or crore, say so in the header."
      not_short:
        require: face_value_cr >= 0
        column: face_value_cr
        warn: true
        message: "{face_value_cr} crore is taken as a short position."
      price_per_100:
        require: book_price between 2 and 200
        column: book_price
        warn: true
        message: "{book_price} is an unlikely price. Write it per 100 of face value."
      coupon_in_percent:
        require: coupon = 0 or coupon >= 0.5
        column: coupon
        message: "{coupon} looks like a fraction. Write the coupon in percent, as in 7.18."

  own_prices:
    says: The holder's own prices, for holdings that no rule prices
    optional: true
    columns:
      security:  {type: text, aliases: [isin, security name, security description]}
      price:     {type: number, unit: price, min: 0, max: 1000, says: Clean price, aliases: [clean price, own price]}
      priced_on: {type: date, optional: true, says: Empty if the price holds on every day,
                  aliases: [date, as on, price date]}
    unique: [security, priced_on]
