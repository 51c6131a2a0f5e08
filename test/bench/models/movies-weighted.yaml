# For academy_awards.xml and actors.xml: 0.8 x title Jaccard + 0.2 x year closeness, at 0.7.
version: 1
attributes:
  title: { type: text }
  date: { type: date }
matcher: weighted-similarities
thresholds: { match: 0.7, possible: 0.7 }
terms:
  - { attribute: title, weight: 0.8, comparator: jaccard }
  - { attribute: date, weight: 0.2, comparator: years, within: 10 }
