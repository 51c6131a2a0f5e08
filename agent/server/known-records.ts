import { FULL_MESSAGE_BYTES, MAX_LINKS } from '../../core/protocol/limits.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import * as wire from '../../proto/generated/matchtree/v1/agent.js';
import type { Activity } from '../audit/activity.js';
import { cellAt, spellingsAt } from '../index/tables/cells.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import type { Permit } from '../policy/permit.js';
import { type Grant, type Measure, withholdsAll } from '../policy/policy.js';
import type { RevealedNotes } from '../policy/revealed-notes.js';
import { readLinks, type StoredLink } from '../query/links.js';
import { Records, type StoredRecord } from '../query/records.js';
import { revisionOf } from './describe.js';
import { linkIndexOf, type Route, routesFrom } from './routes.js';
import type { Site } from './site.js';

/** Charges the enquiry that the step belongs to. Throws if that passes a budget. */
export type Spend = (measure: Measure, amount: number) => void;

/** A link whose other end the partner's row policy lets it see. */
type VisibleLink = StoredLink & { readonly record: StoredRecord };

/** The steps that start from a record which the partner was given earlier: Recall and Follow. */
export class KnownRecords {
  constructor(
    private readonly site: Site,
    private readonly permit: Permit,
    private readonly records: Records,
    private readonly notes: RevealedNotes,
  ) {}

  async recall({ id }: wire.Recall, activity: Activity, spend: Spend): Promise<wire.Recalled> {
    const { dataset, grant } = this.permit;
    if (!grant.reread) {
      throw new MatchtreeError(
        'denied',
        `This partner may not read a record again. Ask the site's administrator to grant "reread".`,
      );
    }
    const found = await this.find(id, spend);
    if (found === 'never revealed') {
      return { record: undefined, neverRevealed: true };
    }
    activity.recalled.push(id);
    if (found === 'gone') {
      return { record: undefined, neverRevealed: false };
    }
    spend('reveals', 1);
    activity.addRevealed(id, revealedNames(dataset, grant));
    return { record: knownRecord(found, dataset, grant), neverRevealed: false };
  }

  async follow({ relation, id }: wire.Follow, activity: Activity, spend: Spend): Promise<wire.Followed> {
    const route = this.routeOf(relation);
    const found = await this.find(id, spend);
    if (found === 'never revealed') {
      return { links: [], gone: false, neverRevealed: true, withheld: 0 };
    }
    const visible = found === 'gone' ? [] : await this.visibleLinks(route, id);
    const reached = [...new Set(visible.map(({ other }) => other))];
    spend('candidates', reached.length);

    const { dataset, grant } = route;
    const given = withholdsAll(grant) ? [] : visible;
    const followed = {
      links: given.map((link) => wireLink(link, route)),
      gone: found === 'gone',
      neverRevealed: false,
      withheld: visible.length - given.length,
    };
    if (visible.length > MAX_LINKS || wire.Followed.encode(followed).finish().length > FULL_MESSAGE_BYTES) {
      throw new MatchtreeError(
        'limit',
        `The record has more links than one answer holds (${MAX_LINKS}, in ${FULL_MESSAGE_BYTES} bytes). Follow the relation from its other end.`,
        { per: 'enquiry' },
      );
    }
    const [ids, withheld] = withholdsAll(grant) ? [[], reached] : [reached, []];
    spend('reveals', ids.length);
    ids.forEach((other) => this.notes.add(dataset, other, activity));
    const attributes = revealedNames(dataset, grant);
    activity.followed.push({ relation, from: id, dataset: dataset.name, ids, attributes, withheld });
    return followed;
  }

  /** A record that is deleted, one that is hidden and one that is withheld all look alike. */
  private async find(id: string, spend: Spend): Promise<StoredRecord | 'gone' | 'never revealed'> {
    const { dataset, grant } = this.permit;
    spend('candidates', 1);
    if (!(await this.notes.has(dataset, id))) {
      return 'never revealed';
    }
    const [record] = withholdsAll(grant) ? [] : await this.records.withIds([id]);
    return record ?? 'gone';
  }

  /** A relation that is not granted gets the same words as one that does not exist. */
  private routeOf(name: string): Route {
    const { partner, dataset, grant, revision } = this.permit;
    const routes = routesFrom(this.site, partner, dataset.name);
    // The caller reads the answer by the attributes that it was told of.
    if (revisionOf(dataset, grant, routes) !== revision) {
      throw new MatchtreeError('refused', "The dataset's relations have changed. Call Describe again.");
    }
    const route = routes.find(({ relation }) => relation.name === name);
    if (route === undefined) {
      throw new MatchtreeError(
        'denied',
        'This partner may follow no such relation from this dataset. Describe says what it may do.',
      );
    }
    return route;
  }

  /** The other ends are read from the partner's own index of their dataset, which holds no hidden row. */
  private async visibleLinks({ relation, index }: Route, id: string): Promise<VisibleLink[]> {
    const linkIndex = linkIndexOf(this.site, relation);
    if (linkIndex === undefined || index === undefined) {
      throw new MatchtreeError(
        'unavailable',
        `The site is still indexing relation "${relation.name}", or the dataset that it leads to. Try again later.`,
      );
    }
    const links = await linkIndex.withSnapshot(
      (snapshot) => readLinks(snapshot, relation, this.permit.dataset.name, id),
      'links',
    );
    const ids = [...new Set(links.map(({ other }) => other))];
    const others = await index.withSnapshot(
      (snapshot) => new Records(snapshot).withIds(ids, MAX_LINKS + 1),
      'links',
    );
    const byId = new Map(others.map((record) => [record.id, record]));
    // In an order of their own, since that of the index would tell of the rows between them.
    return links
      .flatMap((link) => {
        const record = byId.get(link.other);
        return record === undefined ? [] : { ...link, record, order: JSON.stringify(link) };
      })
      .sort((left, right) => Number(left.order > right.order) - Number(left.order < right.order));
  }
}

function revealedNames({ attributes }: DatasetDefinition, { reveal }: Grant): string[] {
  return attributes.map(({ name }) => name).filter((name) => reveal.includes(name));
}

function knownRecord(
  { id, cells, spellings }: StoredRecord,
  { attributes }: DatasetDefinition,
  { reveal }: Grant,
): wire.KnownRecord {
  const numbers = attributes.flatMap(({ name }, number) => (reveal.includes(name) ? [number] : []));
  return {
    id,
    attributes: numbers.map((number) => ({ values: spellingsAt(spellings, cells, number) })),
    normalised: numbers.map((number) => ({ values: [...cellAt(cells, number)] })),
  };
}

function wireLink({ record, incoming, start, end, attributes }: VisibleLink, route: Route): wire.Link {
  return {
    record: knownRecord(record, route.dataset, route.grant),
    ...{ incoming, start, end },
    attributes: attributes.map((values) => ({ values })),
  };
}
