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
matcher: rules
rules:
  - name: name and birth date
    decision: match
    and:
      - { fuzzy: given_name, comparator: edit-distance, max: 1 }
      - { fuzzy: surname, comparator: edit-distance, max: 1 }
      - { exact: birth_date }
  - name: given name, birth date and home
    decision: match
    and:
      - { fuzzy: given_name, comparator: edit-distance, max: 1 }
      - { fuzzy: birth_date, comparator: edit-distance, max: 1 }
      - or: [{ exact: phone }, { exact: street }]
  - name: name and home
    decision: possible
    and:
      - { exact: given_name }
      - { exact: surname }
      - { exactOrNull: sex }
      - or: [{ exact: phone }, { exact: postcode }]
