import { at } from '../../core/collections/at.js';
import { range } from '../../core/collections/range.js';
import { allOf, ALWAYS, anyOf, type Expression, NEVER, not } from '../../core/logic/expression.js';
import type { Possibilities } from '../model/matcher.js';
import { shareOf } from './cover.js';
import type { MatchingTree } from './matching-tree.js';

/** The tree grows exponentially with the comparisons, so the walk gives up after this many nodes. */
const MOST_NODES = 4000;

/** Beyond this many distinct choices, sending the expression costs more than testing a superset would. */
const MOST_CHOICES = 128;

/**
 * The tree's accepting paths as one expression, which a row satisfies exactly if it is reported. Equal
 * subtrees are shared. Undefined if it would be too large, or if only the blocker may be looked up.
 */
export function acceptanceOf(tree: MatchingTree): Expression | undefined {
  if (tree.question.model.blocking?.isSoleLookup === true) {
    return undefined;
  }
  const { scorer, branches, counts } = tree;
  // Rare agreements settle most, and at the top they also let the site use its index.
  const rarity = branches.map((own) => Math.min(...own.map(({ condition }) => shareOf(condition, counts))));
  const order = range(0, branches.length).sort((left, right) => at(rarity, left) - at(rarity, right));
  const choices = new Choices();
  let nodes = 0;

  const accepting = (node: Possibilities, depth: number): Expression | undefined => {
    if (!tree.canReach(node)) {
      return NEVER;
    }
    if (scorer.lowerBound(node) >= scorer.threshold) {
      return ALWAYS;
    }
    if (++nodes > MOST_NODES || choices.size > MOST_CHOICES) {
      return undefined;
    }
    // A row takes the first branch whose condition holds, so the chain is built from the last one back.
    const comparison = at(order, depth);
    let otherwise: Expression | undefined;
    for (const [position, { condition }] of [...at(branches, comparison).entries()].reverse()) {
      if ((at(node, comparison) & (1 << position)) !== 0) {
        const then = accepting(node.with(comparison, 1 << position), depth + 1);
        if (then === undefined) {
          return undefined;
        }
        otherwise = otherwise === undefined ? then : choices.between(condition, then, otherwise);
      }
    }
    return otherwise;
  };

  return accepting(tree.possibilities(tree.root()), 0);
}

/** Makes "if this, then that, otherwise the other", and gives the same object for the same three parts. */
class Choices {
  private readonly numbers = new Map<Expression, number>();
  private readonly made = new Map<string, Expression>();

  get size(): number {
    return this.made.size;
  }

  between(condition: Expression, then: Expression, otherwise: Expression): Expression {
    if (then === otherwise) {
      return then;
    }
    const key = [condition, then, otherwise].map((part) => this.numberOf(part)).join();
    const choice =
      this.made.get(key) ??
      anyOf([
        otherwise === ALWAYS ? then : allOf([condition, then]),
        then === ALWAYS ? otherwise : allOf([not(condition), otherwise]),
      ]);
    this.made.set(key, choice);
    return choice;
  }

  private numberOf(part: Expression): number {
    const number = this.numbers.get(part) ?? this.numbers.size;
    this.numbers.set(part, number);
    return number;
  }
}
