says: A synthetic calendar
first_year: 2019
last_year: 2019
weekend: [saturday, sunday]
holidays: [2019-01-01, 2019-02-19, 2019-12-25]
