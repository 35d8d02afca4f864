format: 1
version: v2
extends: sound.yaml
calender: mumbai
parameters:
  min_amount: 10
  min_amount: 20
lists:
  tenors:
    rows:
      - {tenor: short, from: 1, to: 30}
      - {tenor: long, from: 20}
changes:
  - remove: rates.fallback.repaet
  - after: traded.size
    add:
      one: {keep: yeild > 0}
      two: {keep: date > 5}
      three: {keep: sqroot(days) > 5}
      four: {derve: {a: 1}}
