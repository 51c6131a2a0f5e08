import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { DateOrder } from '../../core/values/date.js';
import type { EntityType, NormalisedRecord } from '../../core/values/entity-type.js';
import { normalise } from '../../core/values/normalise.js';

/** Each value of a term-frequency attribute is an outcome of its own, and a comparison has 31 at most. */
export const MAX_ENQUIRY_VALUES = 16;

/** What an investigator knows, as they would write it. */
export type WrittenEnquiry = Readonly<Record<string, string | readonly string[]>>;

export interface ReadOptions {
  readonly dateOrder?: DateOrder | undefined;
  /** If given, a value that cannot be read is reported here and left out. Otherwise it is an error. */
  readonly onUnreadable?: (attribute: string, problem: string) => void;
}

export function readEnquiry(
  entity: EntityType,
  written: WrittenEnquiry,
  options: ReadOptions = {},
): NormalisedRecord {
  const onUnreadable = options.onUnreadable ?? refuseUnreadable;
  const record = new Map<string, string[]>();
  const derived = entity.attributes.flatMap(({ name, from }) => {
    const texts = from === undefined || name in written ? undefined : written[from];
    return texts === undefined ? [] : [[name, texts] as const];
  });
  for (const [name, texts] of [...Object.entries(written), ...derived]) {
    const attribute = entity.attributes.find((one) => one.name === name);
    if (attribute === undefined) {
      const names = entity.attributes.map((one) => one.name);
      throw badInput(
        `The enquiry gives "${name}", which is not an attribute of the model. ${suggestion(name, names)}`,
      );
    }
    const values: string[] = [];
    for (const text of typeof texts === 'string' ? [texts] : texts) {
      const reading = normalise(attribute, text, options.dateOrder);
      if (reading.kind === 'unreadable') {
        onUnreadable(name, reading.problem);
      } else if (reading.kind === 'value' && !values.includes(reading.value)) {
        values.push(reading.value);
      }
    }
    if (values.length > MAX_ENQUIRY_VALUES) {
      throw badInput(
        `The enquiry gives ${values.length} values of "${name}"; the limit is ${MAX_ENQUIRY_VALUES}. Make several enquiries.`,
      );
    }
    if (values.length > 0) {
      record.set(name, values);
    }
  }
  return record;
}

function refuseUnreadable(attribute: string, problem: string): never {
  throw badInput(`The enquiry's "${attribute}" ${problem}. Correct it, or leave it out.`);
}
