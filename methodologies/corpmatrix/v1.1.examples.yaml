format: 1
examples:
  prices_and_perpetuals:
    says: >-
      Synthetic. A 7.10% bond bought at par a year before it matures yields 7.10, and replaces its cell. The same
      price gives no yield for a perpetual. A floater's reported yield is shown, but sets no cell.
    inputs:
      bond_polls: |
        date,submitter,segment,rating,tenor_years,yield
        2019-01-15,a,psu,AAA,1,7.00
        2019-01-15,a,psu,AAA,3,7.00
      bond_issuers: |
        effective_from,role,issuer,rating
        2019-01-01,representative,Issuer One,AAA
      bond_securities: |
        isin,issuer,segment,coupon,maturity_date,kind
        BOND1,Issuer One,psu,7.10,2020-01-15,
        BOND2,Issuer One,psu,7.10,,
        BOND3,Issuer One,psu,7.10,2022-01-15,floating
      bond_ratings: |
        isin,agency,rating,rated_on
        BOND1,CRISIL,AAA,2018-12-03
        BOND2,CRISIL,AAA,2018-12-03
        BOND3,CRISIL,AAA,2018-12-03
      bond_trades: |
        trade_date,isin,amount_cr,price,yield
        2019-01-15,BOND1,25,100,
        2019-01-15,BOND2,25,100,
        2019-01-15,BOND3,25,,7.05
    expect:
      yields: |
        segment,rating,tenor_years,yield,method
        psu,AAA,1,7.10,traded
        psu,AAA,3,7.00,polled
      traded_bonds: |
        isin,yield,price,counted,reason
        BOND1,7.1000,100,true,replaces its cell
        BOND2,,100,false,"no yield is reported, and its price and terms give none"
        BOND3,7.0500,,false,not a plain bond: floating
