import { COMPARATOR_SETTINGS } from '../../../core/comparators/written-comparator.js';
import type { YamlPath } from '../../../core/runtime/files/yaml-document.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';
import { checkAttribute, type Context, readComparatorFor } from '../read-condition.js';
import type { Constraint, PairTest } from './definition.js';
import type { WrittenRule } from './rules-schema.js';

export function readPairTest(
  kind: PairTest['kind'],
  written: WrittenRule,
  path: YamlPath,
  context: Context,
): PairTest {
  const attribute = written[kind] ?? '';
  checkAttribute(attribute, [...path, kind], context);
  const setting = Object.keys(written).find((key) => key in COMPARATOR_SETTINGS);
  if (kind !== 'fuzzy' || setting === undefined) {
    return { kind, attribute };
  }
  if (written.comparator === undefined) {
    context.document.report(path, `"${setting}" is a setting of a comparator. Name one with "comparator".`);
  }
  return { kind, attribute, comparator: readComparatorFor(attribute, written, path, context) };
}

export function readConstraint(
  kind: Constraint['kind'],
  written: WrittenRule,
  path: YamlPath,
  context: Context,
): Constraint {
  const { document } = context;
  const { attribute: name, source, side } = written;
  if ((name === undefined) === (source === undefined)) {
    document.report(
      path,
      `"${kind}" needs one thing to look at. Give either "attribute: NAME", or "source: site" or "source: dataset".`,
    );
  } else if (name !== undefined) {
    checkAttribute(name, [...path, 'attribute'], context);
  } else if (side !== undefined) {
    document.report([...path, 'side'], 'only a record has a source. Remove "side".');
  }

  const attribute = context.attributes.find((one) => one.name === name);
  const values = (kind === 'in' ? (written.in ?? []) : [written[kind]]).map((value, index) => {
    const place = kind === 'in' ? [...path, kind, index] : [...path, kind];
    const text = readValue(value, attribute, place, context);
    if (attribute !== undefined && text === String(value) && normalise(attribute, text).kind === 'missing') {
      document.report(
        place,
        `"${text}" stands for no value of "${attribute.name}", so nothing equals it. Remove it, or change the attribute's "placeholders".`,
      );
    }
    return text;
  });
  const subject = source === undefined ? { attribute: name ?? '', side: side ?? 'both' } : { source };
  return { kind, values, subject };
}

/** A value that the file lists for an attribute, or else for the source. */
export function readValue(
  value: unknown,
  attribute: Attribute | undefined,
  path: YamlPath,
  { document }: Context,
): string {
  // YAML has already made 1234 of the postcode 01234, so only a quantity may be written as a number.
  const isQuantity = attribute?.type === 'number' && typeof value === 'number';
  if (typeof value !== 'string' && !isQuantity) {
    document.report(
      path,
      typeof value === 'object' && value !== null
        ? 'one value is wanted here. For several, write "in: [a, b]".'
        : `YAML reads this value as ${String(value)}, not as text. Put it in quotes.`,
    );
    return '';
  }
  const text = String(value);
  const reading = attribute && normalise(attribute, text);
  if (reading?.kind === 'unreadable') {
    document.report(path, `"${text}" ${reading.problem}. Correct it, or remove it.`);
  }
  return text;
}
