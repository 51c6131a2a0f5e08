# For the people of "matchtree generate".
version: 1
attributes:
  given_name: { type: text }
  surname: { type: text }
  birth_date: { type: date }
  sex: { type: text }
  street: { type: text }
  city: { type: text }
  postcode: { type: text }
  phone: { type: text }
matcher: weighted-similarities
thresholds: { match: 0.7, possible: 0.6 }
terms:
  - { attribute: given_name, weight: 0.3, comparator: edit-distance, max: 1 }
  - { attribute: surname, weight: 0.15, comparator: edit-distance, max: 1 }
  - { attribute: birth_date, weight: 0.2, comparator: edit-distance, max: 1 }
  - { attribute: birth_date, weight: 0.1, comparator: exact }
  - { attribute: street, weight: 0.1, comparator: edit-distance, max: 1 }
  - { attribute: postcode, weight: 0.05, comparator: exact }
  - { attribute: phone, weight: 0.1, comparator: exact }
