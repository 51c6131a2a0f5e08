import { malformed } from '../../../core/protocol/malformed.js';
import type * as wire from '../../../proto/generated/matchtree/v1/agent.js';
import { checkCells } from './check-cells.js';

/** A site may know only the year, or the year and the month. */
const DATE = /^\d{4}(-\d\d){0,2}$/;

export type Values = Readonly<Record<string, readonly string[]>>;

/** A record that a site has revealed to us. An attribute that it lacks has no entry. */
export interface KnownRecord {
  readonly id: string;
  /** As the site spells them. */
  readonly values: Values;
  /** The same values, in the same order. */
  readonly normalised: Values;
}

export interface Link {
  readonly record: KnownRecord;
  readonly incoming: boolean;
  readonly start: string | undefined;
  readonly end: string | undefined;
  readonly attributes: Values;
}

export function readKnownRecord(record: wire.KnownRecord | undefined, dataset: wire.Dataset): KnownRecord {
  if (record === undefined) {
    throw malformed('a link leads to no record');
  }
  const { id, attributes, normalised } = record;
  if (attributes.some(({ values }, index) => values.length !== normalised[index]?.values.length)) {
    throw malformed("a record's values and their normalised forms do not pair up");
  }
  const names = dataset.attributes.filter(({ revealed }) => revealed).map(({ name }) => name);
  return { id, values: named(names, attributes), normalised: named(names, normalised) };
}

export function readLink(link: wire.Link, relation: wire.Relation, other: wire.Dataset): Link {
  return {
    record: readKnownRecord(link.record, other),
    incoming: relation.directed && link.incoming,
    start: readDate(link.start),
    end: readDate(link.end),
    attributes: named(relation.attributes, link.attributes),
  };
}

export function countValues(values: Values): number {
  return Object.values(values).reduce((count, own) => count + own.length, 0);
}

function named(names: readonly string[], lists: readonly wire.Values[]): Values {
  if (lists.length !== names.length) {
    throw malformed('a record or a link does not have the attributes that the site described');
  }
  checkCells(lists);
  const entries = names.map((name, index) => [name, lists[index]?.values ?? []] as const);
  return Object.fromEntries(entries.filter(([, values]) => values.length > 0));
}

function readDate(text: string): string | undefined {
  if (text === '') {
    return undefined;
  }
  const time = Date.parse(text);
  if (!DATE.test(text) || Number.isNaN(time) || new Date(time).toISOString().slice(0, text.length) !== text) {
    throw malformed("a link's start or end is no date");
  }
  return text;
}
