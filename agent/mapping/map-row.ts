import { MAX_VALUES_PER_CELL } from '../../core/protocol/limits.js';
import { normalise } from '../../core/values/normalise.js';
import type { MappedAttribute } from './dataset.js';
import type { SourceRow } from './source.js';

/** A source row as an entity. Both lists have an entry for each attribute, and match value for value. */
export interface MappedRow {
  readonly id: string;
  readonly values: readonly (readonly string[])[];
  readonly spellings: readonly (readonly string[])[];
}

/** Told of each value that is compared as missing because it could not be read. Never given the value. */
export type OnUnreadable = (attribute: string, problem: string, id: string) => void;

export function mapRow(
  attributes: readonly MappedAttribute[],
  row: SourceRow,
  onUnreadable: OnUnreadable,
): MappedRow {
  const id = row[0];
  const values: string[][] = [];
  const spellings: string[][] = [];
  let position = 1;

  for (const attribute of attributes) {
    const ownValues: string[] = [];
    const ownSpellings: string[] = [];
    for (const end = position + attribute.columns.length; position < end; position++) {
      for (const written of textsIn(row[position])) {
        const reading = normalise(attribute, written, attribute.dateOrder);
        if (reading.kind === 'unreadable') {
          onUnreadable(attribute.name, reading.problem, id);
        } else if (reading.kind === 'value' && !ownValues.includes(reading.value)) {
          if (ownValues.length === MAX_VALUES_PER_CELL) {
            onUnreadable(attribute.name, `comes after ${MAX_VALUES_PER_CELL} others in the same row`, id);
          } else {
            ownValues.push(reading.value);
            ownSpellings.push(written.trim());
          }
        }
      }
    }
    values.push(ownValues);
    spellings.push(ownSpellings);
  }
  return { id, values, spellings };
}

function textsIn(cell: SourceRow[number] | undefined): string[] {
  if (typeof cell === 'string') {
    return [cell];
  }
  // A Postgres array may have any number of dimensions, whatever its column declares.
  return cell?.flatMap(textsIn) ?? [];
}
