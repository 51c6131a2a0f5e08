import { createHash } from 'node:crypto';
import { setImmediate as letIoRun } from 'node:timers/promises';
import { MatchtreeError } from '../../core/runtime/errors.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { Picker } from '../model/blocking/blocker.js';
import { describeBlocker } from '../model/blocking/describe-blocker.js';
import { pickingFrom, type PickValues } from '../model/blocking/pick-values.js';
import type { Model } from '../model/model.js';
import type { Session } from './session.js';
import { readColumns, type ReadColumns } from './strategies/transfer.js';

/** A picker keeps an index for this many columns, which is one for each dataset that it is asked of. */
const MOST_KEPT = 8;

const kept = new WeakMap<Picker, Map<string, PickValues>>();

export interface Picked {
  /** With the values that the model's blocker picks for them. */
  readonly enquiries: readonly NormalisedRecord[];
  readonly read: ReadColumns;
}

/** Reads the columns that the model's blocker picks from. Undefined if these enquiries need none. */
export async function pickFor(
  session: Session & { readonly readable: ReadonlySet<string> },
  { blocking }: Model,
  enquiries: readonly NormalisedRecord[],
): Promise<Picked | undefined> {
  const pickers = [...(blocking?.pickers ?? [])].filter(
    ([, { kind, attribute }]) =>
      session.attributes.has(attribute) && enquiries.some((one) => kind === 'function' || one.has(attribute)),
  );
  if (pickers.length === 0) {
    return undefined;
  }
  for (const [, picker] of pickers) {
    if (!session.readable.has(picker.attribute)) {
      throw new MatchtreeError(
        'denied',
        `The model's blocker (${describeBlocker(picker)}) needs to read "${picker.attribute}", which the site only lets us compare. Block by a rule, or ask the site for more.`,
      );
    }
  }

  const read = await readColumns(session, [...new Set(pickers.map(([, { attribute }]) => attribute))]);
  const picks = pickers.map(([name, picker]) => {
    const distinct = new Set(read.pages.flatMap((page) => page.valuesOf(picker.attribute)));
    return { name, pick: indexOf(picker, [...distinct]) };
  });
  const picked: NormalisedRecord[] = [];
  for (const enquiry of enquiries) {
    picked.push(new Map([...enquiry, ...picks.map(({ name, pick }) => [name, pick(enquiry)] as const)]));
    await letIoRun();
  }
  return { enquiries: picked, read };
}

function indexOf(picker: Picker, distinct: readonly string[]): PickValues {
  const hash = createHash('sha256');
  distinct.forEach((value) => hash.update(`${value.length} ${value}`));
  const digest = hash.digest('hex');

  const own = kept.get(picker) ?? new Map<string, PickValues>();
  const pick = own.get(digest) ?? pickingFrom(picker, distinct);
  own.delete(digest);
  kept.set(picker, new Map([...own, [digest, pick] as const].slice(-MOST_KEPT)));
  return pick;
}
