says: RBI's workbooks of Treasury bill auctions, one for each tenor
headers: [Date of Auction, Date of Issue, Notified Amount, Weighted Avg. Price, Weighted Avg Yield]
date_order: dmy
tables:
  tbill_auctions:
    leave_out:
      headings: {from: Date of Auction, matches: '^(Date of Auction|1|\d{4}-\d\d)$'}
      no weighted average: {from: [Weighted Avg. Price, Weighted Avg Yield], unless: '[1-9#]'}
    columns:
      date:                   Date of Auction
      tenor_days:             {from: $title, pattern: '(\d+).?Day'}
      weighted_average_price: Weighted Avg. Price
      yield:                  Weighted Avg Yield
