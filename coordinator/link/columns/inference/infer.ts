import type { Side } from '../../../model/column-source.js';
import type { Choices } from '../choices.js';
import {
  bySide,
  otherSide,
  type PlannedAttribute,
  SIDES,
  type Tables,
  type UnusedColumn,
} from '../column-plan.js';
import { joinAddress, missingParts } from './addresses.js';
import { nameAttributes } from './attribute-names.js';
import { type TypedMatch, typeMatch, withRolesFromNeighbours } from './attribute-type.js';
import { gatherValues, joinParts, namePartsOf } from './compound-fields.js';
import { columnFields, type Field, type Match } from './field.js';
import { forcedMatches } from './forced-pairs.js';
import { holdsSeveralPeople, partsCompared } from './full-names.js';
import { valueOverlap } from './likeness.js';
import { looksLikeKey, RECORD_KEY, whyNoEvidence } from './no-evidence.js';
import { pairFields } from './pairing.js';
import { sampleFiles, type Samples } from './sample.js';

export interface Inferred {
  readonly attributes: readonly PlannedAttribute[];
  /** The columns that were set aside for a reason other than having no partner. */
  readonly unused: readonly UnusedColumn[];
}

type Fields = Readonly<Record<Side, readonly Field[]>>;
type SetAside = (side: Side, field: Field, reason: string) => void;

const REDUNDANT = 'a full name whose parts are compared';

/** Works out what two files have in common, from their headers and a sample of their rows. */
export async function inferAttributes(tables: Tables, choices: Choices): Promise<Inferred> {
  const samples = await sampleFiles(tables);
  const unused: UnusedColumn[] = [];
  const setAside: SetAside = (side, { columns }, reason) =>
    unused.push(...columns.map((column) => ({ side, column, reason })));

  const columns = bySide((side) => columnFields(samples, side, choices));
  const pairs = choices.pairs.filter((pair) => SIDES.every((side) => choices.isUsable(side, pair[side])));
  let matches = forcedMatches(pairs, columns, samples);

  const fields = candidates(unmatched(columns, matches), samples, setAside);
  matches = [...matches, ...pairFields(fields, samples)];

  const spare = unmatched(fields, matches);
  const readings = bySide((side) =>
    spare[side].flatMap((field) => otherReadings(field, side, matches, setAside)),
  );
  matches = [...matches, ...pairFields(readings, samples)];

  const joined = withWholeAddresses(matches, fields);
  const typed = withRolesFromNeighbours(joined.map((match) => typeMatch(match, samples)));
  const split = typed.flatMap((match) => splitNames(match, typed, samples, setAside));
  return { attributes: nameAttributes(split), unused };
}

function unmatched(fields: Fields, matches: readonly Match[]): Fields {
  return bySide((side) => {
    const used = new Set(matches.flatMap((match) => match[side].columns));
    return fields[side].filter(({ columns }) => !columns.some((column) => used.has(column)));
  });
}

/** The fields that may be evidence, with the columns that belong together made one. */
function candidates(columns: Fields, samples: Samples, setAside: SetAside): Fields {
  const without = (fields: Fields, reasonOf: (field: Field, side: Side) => string | undefined): Fields =>
    bySide((side) =>
      fields[side].filter((field) => {
        const reason = field.chosenType === undefined ? reasonOf(field, side) : undefined;
        if (reason !== undefined) {
          setAside(side, field, reason);
        }
        return reason === undefined;
      }),
    );

  const telling = without(
    bySide((side) => joinParts(columns[side])),
    whyNoEvidence,
  );
  const isShared = (field: Field, side: Side): boolean =>
    telling[otherSide(side)].some(
      (other) =>
        (side === 'left' ? valueOverlap(field, other, samples) : valueOverlap(other, field, samples)) > 0,
    );
  const shared = without(telling, (field, side) =>
    looksLikeKey(field) && !isShared(field, side) && !isSerialDate(field, telling[otherSide(side)])
      ? RECORD_KEY
      : undefined,
  );
  return bySide((side) => gatherValues(shared[side]));
}

function isSerialDate({ role, traits }: Field, others: readonly Field[]): boolean {
  return role === undefined && traits.mostly('serial') && others.some((other) => other.traits.mostly('date'));
}

/** A field that found no partner as it stands may find one in pieces, or as Excel's serial numbers. */
function otherReadings(field: Field, side: Side, matches: readonly Match[], setAside: SetAside): Field[] {
  if (field.chosenType !== undefined) {
    return [field];
  }
  if (field.role === undefined && field.traits.mostly('serial')) {
    return [{ ...field, role: 'date' }];
  }
  if (field.role !== 'full-name' || holdsSeveralPeople(field)) {
    return [field];
  }
  if (partsCompared(field, matches, side) !== 'no') {
    setAside(side, field, REDUNDANT);
    return [];
  }
  return Object.values(namePartsOf(field));
}

function withWholeAddresses(matches: readonly Match[], fields: Fields): Match[] {
  const result = [...matches];
  for (const [index, match] of matches.entries()) {
    const isAddress = !match.isForced && SIDES.some((side) => match[side].role === 'street');
    for (const side of isAddress ? SIDES : []) {
      const whole = match[otherSide(side)];
      const parts = missingParts(match[side], unmatched(fields, result)[side], whole);
      if (parts.length > 0) {
        result[index] = { ...match, [side]: joinAddress(match[side], parts, whole) };
        break;
      }
    }
  }
  return result;
}

/** One person's full name is compared as two attributes, unless the files have those already. */
function splitNames(
  match: TypedMatch,
  matches: readonly TypedMatch[],
  samples: Samples,
  setAside: SetAside,
): TypedMatch[] {
  const isWhole = SIDES.some(
    (side) => match[side].chosenType !== undefined || holdsSeveralPeople(match[side]),
  );
  if (match.type !== 'full-name' || isWhole) {
    return [match];
  }

  const compared = SIDES.map((side) => partsCompared(match[side], matches, side));
  if (!match.isForced && compared.every((extent) => extent === 'in nearly all rows')) {
    SIDES.forEach((side) => setAside(side, match[side], REDUNDANT));
    return [];
  }
  if (compared.some((extent) => extent !== 'no')) {
    return [match];
  }
  const parts = bySide((side) => namePartsOf(match[side]));
  return (['given', 'surname'] as const).map((part) =>
    typeMatch({ left: parts.left[part], right: parts.right[part], isForced: match.isForced }, samples),
  );
}
