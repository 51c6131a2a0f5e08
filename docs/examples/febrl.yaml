# People with a social security number, for FEBRL 4 (dataset4a.csv and dataset4b.csv; use --id rec_id).
version: 1
attributes:
  given_name: { type: text }
  surname: { type: text }
  street_number: { type: text }
  address_1: { type: text }
  address_2: { type: text }
  suburb: { type: text }
  postcode: { type: text }
  state: { type: text }
  date_of_birth: { type: date }
  soc_sec_id: { type: text }
matcher: fellegi-sunter
prior: 0.0002 # one row in 5,000
thresholds: { match: 0.9, possible: 0.5 }
comparisons:
  - attribute: given_name
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.68, u: 0.003 }
      - { comparator: edit-distance, max: 1, m: 0.12, u: 0.002 }
      - { comparator: edit-distance, max: 1, against: surname, m: 0.05, u: 0.002 }
      - { m: 0.15, u: 0.993 }
  - attribute: surname
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.68, u: 0.003 }
      - { comparator: edit-distance, max: 1, m: 0.15, u: 0.001 }
      - { comparator: edit-distance, max: 1, against: given_name, m: 0.05, u: 0.002 }
      - { m: 0.12, u: 0.994 }
  - attribute: date_of_birth
    levels:
      - { comparator: exact, m: 0.93, u: 0.00003 }
      - { comparator: edit-distance, max: 1, m: 0.02, u: 0.001 }
      - { m: 0.05, u: 0.999 }
  - attribute: soc_sec_id
    levels:
      - { comparator: exact, m: 0.91, u: 0.000001 }
      - { comparator: edit-distance, max: 1, m: 0.05, u: 0.00001 }
      - { m: 0.04, u: 0.99999 }
  - attribute: street_number
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.87, u: 0.015 }
      - { m: 0.13, u: 0.985 }
  - name: address lines
    attributes: [address_1, address_2]
    levels:
      - { comparator: edit-distance, max: 2, m: 0.7, u: 0.000002 }
      - label: one line within 2 edits
        any:
          - { attribute: address_1, comparator: edit-distance, max: 2 }
          - { attribute: address_2, comparator: edit-distance, max: 2 }
          - { attribute: address_1, against: address_2, comparator: edit-distance, max: 2 }
        m: 0.28
        u: 0.002
      - { m: 0.02, u: 0.998 }
  - attribute: suburb
    levels:
      - { comparator: exact, m: 0.76, u: 0.001 }
      - { comparator: edit-distance, max: 2, m: 0.17, u: 0.001 }
      - { m: 0.07, u: 0.998 }
  - attribute: postcode
    levels:
      - { comparator: exact, m: 0.84, u: 0.001 }
      - { comparator: edit-distance, max: 1, m: 0.14, u: 0.015 }
      - { m: 0.02, u: 0.984 }
  - attribute: state
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.96, u: 0.22 }
      - { m: 0.04, u: 0.78 }
