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
  const whole = [{ text: value, differs: false }];
  if (others.some((other) => bare(other) === bare(value))) {
    return whole;
  }
  const markings = others.map((other) => differences(value, other));
  return leastBy(markings, markedLength) ?? whole;
}

/** Phones and postcodes are grouped in many ways. */
function bare(text: string): string {
  return text.toLowerCase().replace(/[\s()-]/g, '');
}

function markedLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { text, differs }) => sum + (differs ? text.length : 0), 0);
}
