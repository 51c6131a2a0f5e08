import { at } from '../../../core/collections/at.js';
import type { Possibilities } from '../matcher.js';
import { type RawEvaluator, type Tree, type Trees, WAYS } from './classifier.js';

// A node is these integers. Its closer branch comes straight after it.
const FEATURE = 0;
const CLOSER_LEVELS = 1;
const FURTHER_LEVELS = 2;
const FURTHER_NODE = 3;
const VALUE = 4;
/** Of any value at or under the node. */
const GREATEST = 5;
const NODE_SIZE = 6;

const LEAF = -1;
const BELOW_ANY_VALUE = -(2 ** 30);

interface FlatTrees {
  readonly nodes: Int32Array;
  readonly roots: readonly number[];
}

export function treesEvaluator(formula: Trees): RawEvaluator {
  const flat = flatten(formula, 1);
  const negated = flatten(formula, -1);
  const { nodes, roots } = flat;
  return {
    value(levels) {
      let sum = 0;
      for (const root of roots) {
        let node = root;
        for (let next = root; next !== LEAF; next = step(nodes, node, levels)) {
          node = next;
        }
        sum += nodes[node + VALUE] ?? 0;
      }
      return sum;
    },
    most: (possible) => greatestSum(flat, possible),
    least: (possible) => -greatestSum(negated, possible),
    parts(levels) {
      const parts = formula.levels.map(() => 0);
      for (let node of roots) {
        for (let next = step(nodes, node, levels); next !== LEAF; next = step(nodes, node, levels)) {
          const feature = nodes[node + FEATURE] ?? 0;
          parts[feature] = (parts[feature] ?? 0) + (nodes[next + VALUE] ?? 0) - (nodes[node + VALUE] ?? 0);
          node = next;
        }
      }
      return parts;
    },
  };
}

/** The node that a pair goes to next, or `LEAF` if it ends here. */
function step(nodes: Int32Array, node: number, levels: ArrayLike<number>): number {
  const feature = nodes[node + FEATURE] ?? LEAF;
  if (feature === LEAF) {
    return LEAF;
  }
  const level = 1 << (levels[feature] ?? 0);
  if ((level & (nodes[node + CLOSER_LEVELS] ?? 0)) !== 0) {
    return node + NODE_SIZE;
  }
  return (level & (nodes[node + FURTHER_LEVELS] ?? 0)) !== 0 ? (nodes[node + FURTHER_NODE] ?? 0) : LEAF;
}

function greatestSum({ nodes, roots }: FlatTrees, possible: Possibilities): number {
  const open = Int32Array.from(possible);
  let sum = 0;
  for (const root of roots) {
    sum += greatestReachable(nodes, root, open, BELOW_ANY_VALUE);
  }
  return sum;
}

/** `open` is narrowed on the way down and put back, so a path that contradicts itself is not followed. */
function greatestReachable(nodes: Int32Array, node: number, open: Int32Array, found: number): number {
  if ((nodes[node + GREATEST] ?? 0) <= found) {
    return found;
  }
  const feature = nodes[node + FEATURE] ?? LEAF;
  const value = nodes[node + VALUE] ?? 0;
  if (feature === LEAF) {
    return value;
  }
  const levels = open[feature] ?? 0;
  const closer = levels & (nodes[node + CLOSER_LEVELS] ?? 0);
  const further = levels & (nodes[node + FURTHER_LEVELS] ?? 0);
  let greatest = levels !== (closer | further) && value > found ? value : found;
  if (closer !== 0) {
    open[feature] = closer;
    greatest = greatestReachable(nodes, node + NODE_SIZE, open, greatest);
  }
  if (further !== 0) {
    open[feature] = further;
    greatest = greatestReachable(nodes, nodes[node + FURTHER_NODE] ?? 0, open, greatest);
  }
  open[feature] = levels;
  return greatest;
}

function flatten({ levels, trees }: Trees, sign: 1 | -1): FlatTrees {
  const nodes: number[] = [];
  const add = (tree: Tree): number => {
    const node = nodes.length;
    if (typeof tree === 'number') {
      nodes.push(LEAF, 0, 0, 0, sign * tree, sign * tree);
      return node;
    }
    const [feature, cut, way, value, closer, further] = tree;
    const missing = 1 << (at(levels, feature) - 1);
    const upToCut = (2 << cut) - 1;
    const closerLevels = upToCut | (way === WAYS.closer ? missing : 0);
    const furtherLevels = ((missing - 1) & ~upToCut) | (way === WAYS.further ? missing : 0);
    nodes.push(feature, closerLevels, furtherLevels, 0, sign * value, 0);
    const closerNode = add(closer);
    const furtherNode = add(further);
    nodes[node + FURTHER_NODE] = furtherNode;
    nodes[node + GREATEST] = Math.max(
      sign * value,
      at(nodes, closerNode + GREATEST),
      at(nodes, furtherNode + GREATEST),
    );
    return node;
  };
  const roots = trees.map(add);
  return { nodes: Int32Array.from(nodes), roots };
}
