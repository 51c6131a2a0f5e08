import type { DatasetDefinition, MappedAttribute } from './dataset.js';

/** Links between the records of two datasets, or of one. It is plain JSON data. */
export interface RelationDefinition {
  readonly name: string;
  /** The names of the datasets at its ends. */
  readonly from: string;
  readonly to: string;
  readonly directed: boolean;
  /** Its table, mapped so that it is indexed and kept live just as a dataset is. No partner can open it. */
  readonly links: DatasetDefinition;
}

/** The first attributes of `links`. A link's own come after them. */
export const LINK_PARTS = ['from', 'to', 'start', 'end'] as const;
export type LinkPart = (typeof LINK_PARTS)[number];

/** Keeps a relation's index apart from that of a dataset of the same name. */
export const RELATION_PREFIX = 'relation:';

/** What the site's own log and checks call a dataset, or a relation's `links`. */
export function titleOf(name: string): string {
  return name.startsWith(RELATION_PREFIX)
    ? `Relation "${name.slice(RELATION_PREFIX.length)}"`
    : `Dataset "${name}"`;
}

/** Ids must come back exactly as they are written, and so are not normalised. */
export function linkAttribute(name: string, column: string | undefined, place?: string): MappedAttribute {
  const columns = column === undefined ? [] : [column];
  return name === 'start' || name === 'end'
    ? { name, type: 'date', columns, indexed: [], place }
    : { name, type: 'code', verbatim: true, columns, indexed: [], place };
}

export function ownAttributesOf({ links }: RelationDefinition): string[] {
  return links.attributes.slice(LINK_PARTS.length).map(({ name }) => name);
}

/** Undefined if the relation does not touch this dataset. */
export function otherEndOf({ from, to }: RelationDefinition, dataset: string): string | undefined {
  if (from === dataset) {
    return to;
  }
  return to === dataset ? from : undefined;
}
