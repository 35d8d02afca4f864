says: FBIL's overnight MIBOR as JSON
headers: [processRunDate, tenor, rate]
tables:
  mibor:
    file_name: mibor
    leave_out:
      # Before a weekend or a holiday the overnight tenor is given in days.
      term rates: {from: tenor, unless: '^(O/?N|OVERNIGHT|[1-6] ?D(AYS?)?)$'}
    columns:
      date: processRunDate
      rate: rate
