# For academy_awards.xml and actors.xml. Written from the training gold standard, where the actors' file dates a film
# one or two years after the other.
version: 1
attributes:
  title: { type: text }
  date: { type: date }
  actor: { type: full-name, repeated: true }
columns:
  actor: { left: actors.actor.name, right: actors.actor.name }
matcher: rules
rules:
  - name: same title and time
    decision: match
    and:
      - { exact: title }
      - { fuzzy: date, comparator: years, within: 2 }
  - name: same actor and time, similar title
    decision: match
    and:
      - { fuzzy: actor }
      - { fuzzy: date, comparator: years, within: 2 }
      - { fuzzy: title, comparator: edit-similarity, min: 0.6 }
