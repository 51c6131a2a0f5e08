import { at } from '../../../../core/collections/at.js';
import type { Side } from '../../../model/column-source.js';
import { bySide, type ColumnPair, otherSide, SIDES } from '../column-plan.js';
import { joinAddress } from './addresses.js';
import { joinParts, namePartsOf } from './compound-fields.js';
import { type Field, type Match, withValuesOf } from './field.js';
import { contentLikeness } from './likeness.js';
import type { Samples } from './sample.js';

type Fields = Readonly<Record<Side, readonly Field[]>>;

/** The matches that `--map` asks for. Pairs that share a column make one attribute, or a name's two. */
export function forcedMatches(pairs: readonly ColumnPair[], fields: Fields, samples: Samples): Match[] {
  return connected(pairs).flatMap((group) => {
    const own = bySide((side) => {
      const columns = [...new Set(group.map((pair) => pair[side]))];
      return joinParts(
        columns.flatMap((column) => fields[side].filter((field) => field.columns.includes(column))),
      );
    });
    return nameAgainstParts(own, samples) ?? [addressAgainstParts(own) ?? severalValues(own)];
  });
}

function connected(pairs: readonly ColumnPair[]): ColumnPair[][] {
  let groups: ColumnPair[][] = [];
  for (const pair of pairs) {
    const touched = groups.filter((group) =>
      group.some((own) => own.left === pair.left || own.right === pair.right),
    );
    groups = [...groups.filter((group) => !touched.includes(group)), [...touched.flat(), pair]];
  }
  return groups;
}

function nameAgainstParts(fields: Fields, samples: Samples): Match[] | undefined {
  for (const side of SIDES) {
    const whole = at(fields[side], 0);
    const parts = fields[otherSide(side)];
    const isPart = ({ role }: Field): boolean => role === 'given-name' || role === 'surname';
    const isWhole = whole.role === 'full-name' || (!isPart(whole) && whole.traits.mostly('nameShaped'));
    const areParts =
      parts.some(isPart) ||
      (whole.role === 'full-name' && parts.every(({ traits }) => traits.meanWords < 1.5));
    if (fields[side].length > 1 || whole.chosenType !== undefined || !isWhole || !areParts) {
      continue;
    }

    const { given, surname } = namePartsOf(whole);
    const isGiven = (part: Field): boolean =>
      isPart(part) || part.role === 'middle-name'
        ? part.role !== 'surname'
        : contentLikeness(...inOrder(side, given, part), samples) >
          contentLikeness(...inOrder(side, surname, part), samples);
    return [given, surname].flatMap((own) => {
      const [first, ...others] = parts.filter((part) => isGiven(part) === (own === given));
      return first === undefined ? [] : [matchOf(side, own, withValuesOf(first, others))];
    });
  }
  return undefined;
}

function addressAgainstParts(fields: Fields): Match | undefined {
  for (const side of SIDES) {
    const whole = at(fields[side], 0);
    const parts = fields[otherSide(side)];
    const street = parts.find(({ role }) => role === 'street');
    const isPart = ({ role, traits }: Field): boolean =>
      role === 'city' || role === 'postcode' || traits.mostly('houseNumber');
    if (fields[side].length === 1 && street !== undefined && parts.some(isPart)) {
      return matchOf(
        side,
        whole,
        joinAddress(
          street,
          parts.filter((part) => part !== street),
          whole,
        ),
      );
    }
  }
  return undefined;
}

function severalValues(fields: Fields): Match {
  return { ...bySide((side) => withValuesOf(at(fields[side], 0), fields[side].slice(1))), isForced: true };
}

function inOrder(side: Side, own: Field, other: Field): [Field, Field] {
  return side === 'left' ? [own, other] : [other, own];
}

function matchOf(side: Side, own: Field, other: Field): Match {
  const [left, right] = inOrder(side, own, other);
  return { left, right, isForced: true };
}
