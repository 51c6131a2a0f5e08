/**
 * Its weights are whole bits, so that answers can be worked by hand. A surname gives 4 if equal, 2 if one
 * edit away, and otherwise -2. A birth date gives 3 if equal, and otherwise -3. The prior odds are 1 to 4,
 * so a weight of w has odds of 2^(w - 2): 2 bits are exactly `possible`, and 4 exactly a `match`.
 */
export const MODEL = `version: 1
attributes:
  surname: { type: text }
  birth_date: { type: date }
matcher: fellegi-sunter
prior: 0.2
thresholds: { match: 0.8, possible: 0.5 }
comparisons:
  - attribute: surname
    levels:
      - { comparator: exact, m: 0.64, u: 0.04 }
      - { comparator: edit-distance, max: 1, m: 0.128, u: 0.032 }
      - { m: 0.232, u: 0.928 }
  - attribute: birth_date
    levels:
      - { comparator: exact, m: 0.8, u: 0.1 }
      - { m: 0.1, u: 0.8 }
`;

export const LINK = ['link', 'left.csv', 'right.csv', '--model', 'model.yaml'];

export const HEADER = 'left_id,right_id,decision,probability,weight';

export function lines(...rows: string[]) {
  return rows.map((row) => `${row}\n`).join('');
}

export function filesOf(left: string[], right: string[]) {
  return { 'left.csv': lines(...left), 'right.csv': lines(...right), 'model.yaml': MODEL };
}
