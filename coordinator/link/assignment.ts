import { at } from '../../core/collections/at.js';
import { Permutation } from '../../core/synthetic/permutation.js';
import { Random } from '../../core/synthetic/random.js';

/** A pair that may be chosen. Left and right are numbered apart: left 1 is not right 1. */
export interface Edge {
  readonly left: number;
  readonly right: number;
  /** A positive integer, so that sums are exact and ties are true ties. */
  readonly gain: number;
}

interface LeftNode {
  readonly arcs: Arc[];
  chosen: Arc | undefined;
}

interface RightNode {
  chosen: Arc | undefined;
  /** The dual variable: at these prices no left node would rather have another arc than its own. */
  price: number;
  /** The cheapest way here that the current search has found. */
  step: Step | undefined;
}

interface Arc {
  readonly left: LeftNode;
  readonly right: RightNode;
  readonly gain: number;
}

/** A left node takes `arc`, displacing its holder. `cost` is the profit lost on the whole way here. */
interface Step {
  readonly arc: Arc;
  readonly cost: number;
}

/** The end of a chain of displacements: `left` takes a right node that is free, or goes without. */
interface Ending {
  readonly left: LeftNode;
  readonly arc: Arc | undefined;
  readonly cost: number;
}

const ADMISSION_SEED = 1;

/**
 * The edges of greatest total gain that share no node, in input order. This is the Hungarian method by
 * shortest augmenting paths: left nodes join one at a time, and each touches only the nodes that it reaches.
 */
export function bestAssignment<E extends Edge>(edges: readonly E[]): E[] {
  const { leftNodes, arcs } = buildGraph(edges);

  // Taken from end to end, a long chain can be searched whole for every node. In shuffled order it
  // stays in short pieces until the last few.
  const order = new Permutation(leftNodes.length, new Random(ADMISSION_SEED));
  for (let turn = 0; turn < leftNodes.length; turn++) {
    admit(at(leftNodes, order.apply(turn)));
  }

  return edges.filter((_, index) => {
    const arc = at(arcs, index);
    return arc.left.chosen === arc;
  });
}

function buildGraph(edges: readonly Edge[]): { leftNodes: LeftNode[]; arcs: Arc[] } {
  const leftNodes = new Map<number, LeftNode>();
  const rightNodes = new Map<number, RightNode>();

  const arcs = edges.map((edge) => {
    const left = leftNodes.get(edge.left) ?? { arcs: [], chosen: undefined };
    const right = rightNodes.get(edge.right) ?? { chosen: undefined, price: 0, step: undefined };
    leftNodes.set(edge.left, left);
    rightNodes.set(edge.right, right);

    const arc = { left, right, gain: edge.gain };
    left.arcs.push(arc);
    return arc;
  });
  return { leftNodes: [...leftNodes.values()], arcs };
}

/** Turns the best assignment without `newcomer` into the best with it. */
function admit(newcomer: LeftNode): void {
  const { ending, reached } = cheapestChain(newcomer);
  displaceBackFrom(ending);

  for (const right of reached) {
    right.price += Math.max(0, ending.cost - (right.step?.cost ?? Infinity));
    right.step = undefined;
  }
}

/** Dijkstra's search. Prices keep every step after the first from costing less than nothing. */
function cheapestChain(newcomer: LeftNode): { ending: Ending; reached: RightNode[] } {
  const reached: RightNode[] = [];
  const queue = new StepQueue();
  let ending: Ending = { left: newcomer, arc: undefined, cost: 0 };

  function offerChoices(left: LeftNode, costOfGoingWithout: number): void {
    if (costOfGoingWithout < ending.cost) {
      ending = { left, arc: undefined, cost: costOfGoingWithout };
    }

    for (const arc of left.arcs) {
      const { right } = arc;
      const cost = costOfGoingWithout - profitOf(arc);
      if (cost >= ending.cost) {
        continue;
      }

      if (right.chosen === undefined) {
        ending = { left, arc, cost };
      } else if (right.step === undefined || cost < right.step.cost) {
        if (right.step === undefined) {
          reached.push(right);
        }
        right.step = { arc, cost };
        queue.push(right.step);
      }
    }
  }

  offerChoices(newcomer, 0);
  // Stopping at a tie is what keeps a large component of equal gains from being searched through.
  for (let step = queue.pop(); step !== undefined && step.cost < ending.cost; step = queue.pop()) {
    const { chosen: displaced, step: cheapest } = step.arc.right;
    if (step === cheapest && displaced !== undefined) {
      offerChoices(displaced.left, step.cost + profitOf(displaced));
    }
  }
  return { ending, reached };
}

function profitOf(arc: Arc): number {
  return arc.gain - arc.right.price;
}

function displaceBackFrom(ending: Ending): void {
  let vacated = choose(ending.left, ending.arc);
  while (vacated?.step !== undefined) {
    const { arc } = vacated.step;
    vacated = choose(arc.left, arc);
  }
}

/** Returns the right node that `left` gives up. */
function choose(left: LeftNode, arc: Arc | undefined): RightNode | undefined {
  const vacated = left.chosen?.right;
  left.chosen = arc;
  if (arc !== undefined) {
    arc.right.chosen = arc;
  }
  return vacated;
}

/** A binary heap, cheapest first. */
class StepQueue {
  private readonly steps: Step[] = [];

  push(step: Step): void {
    let hole = this.steps.length;
    while (hole > 0) {
      const parent = (hole - 1) >>> 1;
      if (this.costAt(parent) <= step.cost) {
        break;
      }
      this.steps[hole] = at(this.steps, parent);
      hole = parent;
    }
    this.steps[hole] = step;
  }

  pop(): Step | undefined {
    const cheapest = this.steps[0];
    const last = this.steps.pop();
    if (last === undefined || last === cheapest) {
      return cheapest;
    }

    let hole = 0;
    let child = this.cheaperChildOf(hole);
    while (this.costAt(child) < last.cost) {
      this.steps[hole] = at(this.steps, child);
      hole = child;
      child = this.cheaperChildOf(hole);
    }
    this.steps[hole] = last;
    return cheapest;
  }

  private cheaperChildOf(parent: number): number {
    const first = 2 * parent + 1;
    return this.costAt(first + 1) < this.costAt(first) ? first + 1 : first;
  }

  private costAt(index: number): number {
    return this.steps[index]?.cost ?? Infinity;
  }
}
