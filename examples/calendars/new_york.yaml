says: US federal holidays, on which the Federal Reserve is closed
first_year: 2025
last_year: 2025
weekend: [saturday, sunday]
holidays: [2025-01-01, 2025-01-20, 2025-02-17, 2025-05-26, 2025-06-19, 2025-07-04,
           2025-09-01, 2025-10-13, 2025-11-11, 2025-11-27, 2025-12-25]
