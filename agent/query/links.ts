import { exactKey } from '../../core/comparators/keys/keys.js';
import type { Snapshot } from '../index/live/live-index.js';
import { cellAt, packVerbatim, unpackVerbatim } from '../index/tables/cells.js';
import { LINK_PARTS, type LinkPart, type RelationDefinition } from '../mapping/relation.js';
import { Records } from './records.js';

/** A link, as it is seen from one of its records. */
export interface StoredLink {
  /** The id at its other end. No record need have it. */
  readonly other: string;
  readonly incoming: boolean;
  readonly start: string;
  readonly end: string;
  readonly attributes: readonly string[][];
}

/** The links that touch a record of `dataset`, from a snapshot of the relation's index. */
export async function readLinks(
  snapshot: Snapshot,
  relation: RelationDefinition,
  dataset: string,
  id: string,
): Promise<StoredLink[]> {
  const packedId = packVerbatim(id);
  const ends = (['from', 'to'] as const).filter((end) => relation[end] === dataset);
  const keys = ends.map((end) => exactKey(LINK_PARTS.indexOf(end), packedId));
  const rows = new Map<number, string>();
  await new Records(snapshot).lookUp([[keys]], (row, cells) => rows.set(row, cells));

  return [...rows.values()].flatMap((cells) => {
    const part = (name: LinkPart): readonly string[] => cellAt(cells, LINK_PARTS.indexOf(name));
    const [start = ''] = part('start');
    const [end = ''] = part('end');
    const attributes = relation.links.attributes
      .slice(LINK_PARTS.length)
      .map((_, own) => cellAt(cells, LINK_PARTS.length + own).map(unpackVerbatim));
    // Keys are hashes, so each row that they find is confirmed.
    const near = ends.filter((one) => part(one).includes(packedId));
    return near.flatMap((one, position) =>
      part(one === 'from' ? 'to' : 'from')
        // A link from a record to itself is found at both its ends, and is still one link.
        .filter((other) => position === 0 || other !== packedId)
        .map((other) => ({
          other: unpackVerbatim(other),
          incoming: relation.directed && one === 'to',
          ...{ start, end, attributes },
        })),
    );
  });
}
