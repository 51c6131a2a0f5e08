# Restaurants, for Fodors-Zagats (fodors.csv and zagats.csv).
version: 1
attributes:
  name: { type: text }
  addr: { type: text }
  city: { type: text }
  phone: { type: text }
  type: { type: text }
matcher: fellegi-sunter
prior: 0.0006
thresholds: { match: 0.7, possible: 0.3 }
comparisons:
  - attribute: name
    levels:
      - { comparator: exact, m: 0.7, u: 0.00002 }
      - { comparator: edit-distance, max: 2, m: 0.05, u: 0.0002 }
      - { m: 0.25, u: 0.9998 }
  # The restaurants of one hotel share both of these, so they are one piece of evidence.
  - name: premises
    attributes: [phone, addr]
    levels:
      - { attribute: phone, comparator: exact, m: 0.93, u: 0.00002 }
      - { attribute: addr, comparator: edit-distance, max: 1, m: 0.04, u: 0.0004 }
      - { m: 0.03, u: 0.9996 }
  - attribute: city
    levels:
      - { comparator: exact, m: 0.55, u: 0.07 }
      - { m: 0.45, u: 0.93 }
  - attribute: type
    levels:
      - { comparator: exact, m: 0.3, u: 0.04 }
      - { m: 0.7, u: 0.96 }
