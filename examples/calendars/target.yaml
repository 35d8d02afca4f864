says: Days on which the euro area's payment system is closed
first_year: 2025
last_year: 2025
weekend: [saturday, sunday]
holidays: [2025-01-01, 2025-04-18, 2025-04-21, 2025-05-01, 2025-12-25, 2025-12-26]
