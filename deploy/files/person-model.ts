/** A model file for generated people. The benchmark uses it, and `generate` writes it out. */
export const PERSON_MODEL = `version: 1
attributes:
  given_name: { type: text }
  surname: { type: text }
  birth_date: { type: date }
  sex: { type: text }
  street: { type: text }
  city: { type: text }
  postcode: { type: text }
  phone: { type: text }
matcher: fellegi-sunter
prior: 0.000001
thresholds: { match: 0.95, possible: 0.5 }
comparisons:
  - attribute: given_name
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.9, u: 0.003 }
      - { comparator: edit-distance, max: 1, m: 0.097, u: 0.002 }
      - { m: 0.003, u: 0.995 }
  - attribute: surname
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.88, u: 0.0006 }
      - { comparator: edit-distance, max: 1, m: 0.095, u: 0.0004 }
      - { m: 0.025, u: 0.999 }
  - attribute: birth_date
    levels:
      - { comparator: exact, m: 0.95, u: 0.00003 }
      - { comparator: edit-distance, max: 1, m: 0.049, u: 0.0015 }
      - { m: 0.001, u: 0.998 }
  - attribute: sex
    levels:
      - { comparator: exact, m: 0.993, u: 0.5 }
      - { m: 0.007, u: 0.5 }
  # A household shares all four of these, so they are one piece of evidence.
  - name: home
    attributes: [street, city, postcode, phone]
    levels:
      - label: same address or phone
        any:
          - { attribute: phone, comparator: exact }
          - all:
              - { attribute: street, comparator: exact }
              - { attribute: postcode, comparator: exact }
        m: 0.87
        u: 0.00001
      - label: address or phone within 1 edit
        any:
          - { attribute: phone, comparator: edit-distance, max: 1 }
          - all:
              - { attribute: street, comparator: edit-distance, max: 1 }
              - { attribute: postcode, comparator: edit-distance, max: 1 }
        m: 0.05
        u: 0.00001
      - { attribute: postcode, comparator: exact, m: 0.025, u: 0.0002 }
      - { attribute: city, comparator: exact, m: 0.005, u: 0.004 }
      - { m: 0.05, u: 0.995 }
`;
