import Type, { type TInteger } from 'typebox';
import { Check } from 'typebox/value';
import { CLOSED } from '../model-schema.js';
import { type Classifier, type Formula, MOST_SCORE, type Tree, WAYS } from './classifier.js';

/** Far beyond what any learner writes. They keep sums finite, and recursion shallow. */
const MOST_WEIGHT = 10 ** 9;
const MOST_TREE_DEPTH = 64;
const MOST_VOTE_DEPTH = 4;

const within = (most: number): TInteger => Type.Integer({ minimum: -most, maximum: most });
const Weight = within(MOST_WEIGHT);
const Weights = Type.Array(Weight);

const Calibrated = Type.Object({
  kind: Type.String(),
  start: within(MOST_SCORE),
  calibration: Type.Object({ slope: Type.Number({ exclusiveMinimum: 0 }), offset: Type.Number() }, CLOSED),
});

const Additive = Type.Object({ weights: Type.Array(Weights) }, CLOSED);
const Trees = Type.Object({ levels: Weights, trees: Type.Array(Type.Unknown(), { minItems: 1 }) }, CLOSED);
const Vote = Type.Object({ members: Type.Array(Type.Unknown(), { minItems: 1 }) }, CLOSED);

const Input = Type.Object({ feature: Type.Integer(), weights: Weights }, CLOSED);
const AttributeUnit = Type.Object({ bias: Weight, inputs: Type.Array(Input) }, CLOSED);
const RecordUnit = Type.Object({ bias: Weight, weights: Weights, output: Weight }, CLOSED);
const Network = Type.Object(
  {
    attributeUnits: Type.Array(AttributeUnit, { minItems: 1 }),
    recordUnits: Type.Array(RecordUnit, { minItems: 1 }),
  },
  CLOSED,
);

/** The classifier, or else what is wrong with it. `levels` is how many each feature has. */
export function readClassifier(written: unknown, levels: readonly number[], depth = 0): Classifier | string {
  if (!Check(Calibrated, written)) {
    return 'this is not the JSON of a classifier, with a "kind", a "start" and a "calibration" whose slope is above 0.';
  }
  const { kind, start, calibration, ...rest } = written;
  const formula = readFormula(kind, rest, levels, depth);
  return typeof formula === 'string' ? formula : { ...formula, start, calibration };
}

function readFormula(
  kind: string,
  written: object,
  levels: readonly number[],
  depth: number,
): Formula | string {
  switch (kind) {
    case 'additive':
      return readAdditive(written, levels);
    case 'trees':
      return readTrees(written, levels);
    case 'network':
      return readNetwork(written, levels);
    case 'vote':
      return readVote(written, levels, depth);
    default:
      return 'the classifier\'s "kind" must be additive, trees, network or vote.';
  }
}

function readAdditive(written: unknown, levels: readonly number[]): Formula | string {
  if (!Check(Additive, written)) {
    return 'an additive classifier must have just "weights", which are lists of whole numbers.';
  }
  const { weights } = written;
  const lengths = weights.map(({ length }) => length);
  return lengths.join() === levels.join()
    ? { kind: 'additive', weights }
    : 'the classifier does not have one weight for each level of each feature.';
}

function readTrees(written: unknown, levels: readonly number[]): Formula | string {
  if (!Check(Trees, written)) {
    return 'a classifier of trees must have just "levels" and "trees", which are lists.';
  }
  if (written.levels.join() !== levels.join()) {
    return 'the trees were fitted for other features, or other cuts.';
  }
  const { trees } = written;
  const isSound = (tree: unknown): tree is Tree => isTree(tree, levels, 0);
  return trees.every(isSound)
    ? { kind: 'trees', levels, trees }
    : `tree ${trees.findIndex((tree) => !isSound(tree)) + 1} is damaged, or deeper than ${MOST_TREE_DEPTH} splits.`;
}

function isTree(tree: unknown, levels: readonly number[], depth: number): boolean {
  if (!isList(tree)) {
    return isBetween(tree, -MOST_WEIGHT, MOST_WEIGHT);
  }
  const [feature, cut, way, value, closer, further] = tree;
  return (
    tree.length === 6 &&
    depth < MOST_TREE_DEPTH &&
    isBetween(feature, 0, levels.length - 1) &&
    isBetween(cut, 0, (levels[feature] ?? 0) - 2) &&
    isBetween(way, WAYS.stay, WAYS.further) &&
    isBetween(value, -MOST_WEIGHT, MOST_WEIGHT) &&
    isTree(closer, levels, depth + 1) &&
    isTree(further, levels, depth + 1)
  );
}

function readNetwork(written: unknown, levels: readonly number[]): Formula | string {
  if (!Check(Network, written)) {
    return 'a network must have just "attributeUnits" and "recordUnits", whose weights are whole numbers.';
  }
  const { attributeUnits, recordUnits } = written;
  const inputs = attributeUnits.flatMap((unit) => unit.inputs);
  if (inputs.some(({ feature, weights }) => weights.length !== levels[feature])) {
    return 'an input of the network does not have one weight for each level of a feature.';
  }
  return recordUnits.every(({ weights }) => weights.length === attributeUnits.length)
    ? { kind: 'network', attributeUnits, recordUnits }
    : 'a record unit of the network does not have one weight for each attribute unit.';
}

function readVote(written: unknown, levels: readonly number[], depth: number): Formula | string {
  if (!Check(Vote, written) || depth === MOST_VOTE_DEPTH) {
    return `a vote must have just "members", at least one, with votes at most ${MOST_VOTE_DEPTH} deep.`;
  }
  const members: Classifier[] = [];
  for (const one of written.members) {
    const member = readClassifier(one, levels, depth + 1);
    if (typeof member === 'string') {
      return `in member ${members.length + 1} of the vote, ${member}`;
    }
    members.push(member);
  }
  return { kind: 'vote', members };
}

function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

function isBetween(value: unknown, least: number, most: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most;
}
