// A classifier's score, read straight from its JSON as docs/matchers.md defines it. It imports no product code.

const MOST_SCORE = 48_000_000;

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

export function plainScore(classifier, levels: number[]): number {
  const { slope, offset } = classifier.calibration;
  const score = Math.round(slope * rawValue(classifier, levels) + offset);
  return score === 0 ? 0 : Math.max(-MOST_SCORE, Math.min(MOST_SCORE, score));
}

function rawValue(classifier, levels: number[]): number {
  switch (classifier.kind) {
    case 'additive':
      return sum(levels.map((level, feature) => classifier.weights[feature][level]));
    case 'trees':
      return sum(classifier.trees.map((tree) => valueReached(tree, levels, classifier.levels)));
    case 'vote':
      return sum(classifier.members.map((member) => plainScore(member, levels)));
    default: {
      const units = classifier.attributeUnits.map(({ bias, inputs }) =>
        Math.max(0, bias + sum(inputs.map(({ feature, weights }) => weights[levels[feature]]))),
      );
      return sum(
        classifier.recordUnits.map(
          ({ bias, weights, output }) =>
            output * Math.max(0, bias + sum(weights.map((weight, unit) => weight * units[unit]))),
        ),
      );
    }
  }
}

function valueReached(tree, levels: number[], counts: number[]): number {
  if (!Array.isArray(tree)) {
    return tree;
  }
  const [feature, cut, way, value, closer, further] = tree;
  const isMissing = levels[feature] === counts[feature] - 1;
  const next = isMissing ? [value, closer, further][way] : levels[feature] <= cut ? closer : further;
  return valueReached(next, levels, counts);
}
