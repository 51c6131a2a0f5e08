import type { ReactElement } from 'react';
import { leastBy } from '../../../../core/collections/least-by.js';
import { differences, type Stretch } from '../../../../core/values/differences.js';

/** Aligning costs the product of the two lengths, and a site chooses one of them. */
const MOST_MARKED_LETTERS = 1000;

interface MarkedValuesProps {
  readonly values: readonly string[];
  /** Each value is marked against the nearest of these. With none, nothing is marked. */
  readonly against: readonly string[];
}

export function MarkedValues({ values, against }: MarkedValuesProps): ReactElement {
  const others = [values, against].some((side) => side.join('').length > MOST_MARKED_LETTERS) ? [] : against;
  return (
    <>
      {values.map((value, index) => (
        <div key={index}>
          <bdi>
            {stretchesOf(value, others).map(({ text, differs }, place) =>
              differs ? <mark key={place}>{text}</mark> : text,
            )}
          </bdi>
        </div>
      ))}
    </>
  );
}

function stretchesOf(value: string, others: readonly string[]): Stretch[] {
  const markings = others.map((other) => slipsIn(value, other) ?? differences(value, other));
  return leastBy(markings, markedLength) ?? [{ text: value, differs: false }];
}

/** Phones, codes and dates are grouped in many ways, so two that nearly agree are compared place by place. */
function slipsIn(value: string, other: string): Stretch[] | undefined {
  const own = Array.from(value.matchAll(/[^\s()/-]/gu));
  const theirs = other.match(/[^\s()/-]/gu) ?? [];
  const slips = own.filter(([sign], place) => sign.toLowerCase() !== theirs[place]?.toLowerCase());
  if (own.length !== theirs.length || slips.length > 2 || slips.some(([sign]) => !/\d/.test(sign))) {
    return undefined;
  }
  const cuts = [0, ...slips.flatMap(({ index }) => [index, index + 1])];
  return cuts.map((cut, place) => ({ text: value.slice(cut, cuts[place + 1]), differs: place % 2 === 1 }));
}

function markedLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { text, differs }) => sum + (differs ? text.length : 0), 0);
}
