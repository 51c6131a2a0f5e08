// Model files of any size. JSON is YAML too.

export const copies = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

const fileOf = (settings: object): string =>
  JSON.stringify({ version: 1, attributes: { name: { type: 'text' }, born: { type: 'date' } }, ...settings });

export function withLevels(conditions: object[], attribute = 'name', settings = {}): string {
  const levels = [...conditions, {}].map((condition) => ({ ...condition, m: 0.1, u: 0.1 }));
  return fileOf({ prior: 0.001, comparisons: [{ attribute, levels }], ...settings });
}

export const withSettings = (settings: object): string =>
  withLevels([{ comparator: 'exact' }], 'name', settings);

export const withFrequencies = (count: number): string =>
  withLevels([
    {
      comparator: 'tf-idf',
      min: 0.5,
      tokens: 'words',
      frequencies: { documents: 9, tokens: Object.fromEntries(copies(count, (index) => [`w${index}`, 2])) },
    },
  ]);

export const withRule = (rule: object): string =>
  fileOf({ matcher: 'rules', rules: [{ name: 'the rule', decision: 'match', ...rule }] });

export const withTerms = (terms: object[]): string =>
  fileOf({ matcher: 'weighted-similarities', thresholds: { match: 0.7, possible: 0.6 }, terms });

export const EXACT_FEATURE = { attribute: 'name', comparator: 'exact' };

export const calibrated = (formula: object): object => ({
  ...formula,
  start: 0,
  calibration: { slope: 1, offset: 0 },
});

/** The classifier is in single quotes, as `train` writes it. */
export function withClassifier(formula: object, features: object[] = [EXACT_FEATURE]): string {
  const thresholds = { match: 0.8, possible: 0.4 };
  const rest = fileOf({ matcher: 'random-forest', thresholds, features });
  return `${rest.slice(0, -1)}, classifier: '${JSON.stringify(calibrated(formula))}' }`;
}

export const withTrees = (count: number): string =>
  withClassifier({
    kind: 'trees',
    levels: [3],
    trees: copies(count, (index) => [0, 0, 0, 0, index, -index]),
  });
