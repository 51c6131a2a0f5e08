import { isUtf8 } from 'node:buffer';
import type { ParquetParsers, SchemaElement, SchemaTree } from 'hyparquet';
import { isListLike, isMapLike } from 'hyparquet/src/schema.js';
import { assertDepth } from '../limits.js';
import type { TreeVisitor } from '../nested/tree.js';
import { calendarText, clockText, doubleText, floatText } from '../value-text.js';

const MILLISECONDS_A_DAY = 86_400_000;
const UNITS_A_MILLISECOND = { MILLIS: 1, MICROS: 1000, NANOS: 1_000_000 };

export const TEXT_PARSERS: Partial<ParquetParsers> = {
  dateFromDays: (days) => calendarText(days * MILLISECONDS_A_DAY),
  timestampFromMilliseconds: (count) => calendarText(Number(count)),
  timestampFromMicroseconds: (count) => calendarText(Number(count / 1000n)),
  timestampFromNanoseconds: (count) => calendarText(Number(count / 1_000_000n)),
  // Parsing it would round long ids.
  jsonFromBytes: bytesText,
};

/** The library turns a decimal into a double, unless only its logical type says what it is. */
export function withExactDecimals(element: SchemaElement): SchemaElement {
  if (element.converted_type !== 'DECIMAL') {
    return element;
  }
  const { precision = 0, scale = 0 } = element;
  return { ...element, converted_type: undefined, logical_type: { type: 'DECIMAL', precision, scale } };
}

/** Shows one row to a visitor. The schema goes along, because a value's type decides how it is written. */
export function visitRow(
  path: string,
  number: number,
  row: unknown,
  root: SchemaTree,
  visitor: TreeVisitor,
): void {
  const visit = (name: string, value: unknown, schema: SchemaTree, depth: number): void => {
    assertDepth(path, number, depth);
    if (Array.isArray(value) && value.length > 0) {
      value.forEach((item) => visit(name, item, itemSchema(schema), depth + 1));
      return;
    }

    visitor.open(name, number, false);
    if (hasFields(value)) {
      for (const [key, field] of Object.entries(value)) {
        visit(key, field, fieldSchema(schema, key), depth + 1);
      }
      visitor.close();
    } else {
      visitor.close(scalarText(value, schema.element));
    }
  };
  visit('', row, root, 1);
}

function hasFields(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof Uint8Array) &&
    !(value instanceof Date)
  );
}

function itemSchema(schema: SchemaTree): SchemaTree {
  const repeated = isListLike(schema) ? schema.children[0] : undefined;
  return repeated?.children[0] ?? repeated ?? schema;
}

function fieldSchema(schema: SchemaTree, key: string): SchemaTree {
  const field = isMapLike(schema)
    ? schema.children[0]?.children[1]
    : schema.children.find(({ element }) => element.name === key);
  return field ?? schema;
}

function scalarText(value: unknown, { type, logical_type: logical }: SchemaElement): string {
  if (typeof value === 'string' || typeof value === 'boolean') {
    return String(value);
  }
  if (value instanceof Date) {
    return calendarText(value.getTime());
  }
  if (value instanceof Uint8Array) {
    return logical?.type === 'DECIMAL' ? decimalText(signedInteger(value), logical.scale) : bytesText(value);
  }
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    return '';
  }

  if (logical?.type === 'DECIMAL') {
    return decimalText(BigInt(value), logical.scale);
  }
  if (logical?.type === 'TIME') {
    return clockText(Number(value) / UNITS_A_MILLISECOND[logical.unit]);
  }
  if (typeof value === 'bigint') {
    return String(value);
  }
  return type === 'FLOAT' ? floatText(value) : doubleText(value);
}

/** Some writers do not mark their strings as text. What is not text is given in hexadecimal. */
function bytesText(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString(isUtf8(bytes) ? 'utf8' : 'hex');
}

function signedInteger(bigEndian: Uint8Array): bigint {
  return BigInt.asIntN(bigEndian.length * 8, BigInt(`0x0${Buffer.from(bigEndian).toString('hex')}`));
}

function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) {
    return String(unscaled);
  }
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
