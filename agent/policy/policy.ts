import type { DatasetDefinition } from '../mapping/dataset.js';
import { otherEndOf, type RelationDefinition } from '../mapping/relation.js';

/** Who may ask what. Whatever it does not grant is denied. It is plain data, with roles already applied. */
export interface Policy {
  readonly partners: readonly Partner[];
  /** They are granted nothing. They are kept so that the audit log can name one that calls again. */
  readonly revoked?: readonly Pick<Partner, 'name' | 'keys'>[];
}

export interface Partner {
  readonly name: string;
  /** A caller is this partner if its certificate has one of these keys (see `keyFingerprint`)... */
  readonly keys: readonly string[];
  /** ...or has one of these common names, for a site whose own PKI vouches for names. */
  readonly commonNames: readonly string[];
  readonly purposeRequired: boolean;
  readonly budgets: Budgets;
  /** By the dataset's name. */
  readonly grants: Readonly<Record<string, Grant>>;
}

export type Access = 'none' | 'compare' | 'read';

/** What one partner may do with one dataset. */
export interface Grant {
  /** A filter. Other rows do not exist, as far as this partner can tell. */
  readonly rows: string | undefined;
  /** An attribute that is not here has `none`. */
  readonly access: Readonly<Record<string, Access>>;
  /** The attributes that a reveal may give, besides the id. */
  readonly reveal: readonly string[];
  readonly hitOnly: boolean;
  /** A row may be made a candidate by its id, without any evidence. */
  readonly byId: boolean;
  /** A record that was revealed may be read again by its id. */
  readonly reread: boolean;
  /** Enquiries may repeat by themselves, and the partner is told whether the dataset has changed. */
  readonly watch: boolean;
  /** The relations that may be followed from a revealed record. */
  readonly follow: readonly string[];
  /** A record is revealed only if no more rows than this fit the enquiry as well. Undefined for any number. */
  readonly mostAlike: number | undefined;
}

export const MEASURES = ['enquiries', 'predicates', 'candidates', 'answers', 'values', 'reveals'] as const;
export type Measure = (typeof MEASURES)[number];

/** What is absent has no limit. */
export interface Budgets {
  readonly enquiriesPerMinute?: number | undefined;
  readonly perEnquiry: Partial<Record<Measure, number | undefined>>;
  readonly perDay: Partial<Record<Measure, number | undefined>>;
}

export function grantOf({ grants }: Partner, dataset: string): Grant | undefined {
  return Object.hasOwn(grants, dataset) ? grants[dataset] : undefined;
}

export function accessTo({ access }: Grant, attribute: string): Access {
  return (Object.hasOwn(access, attribute) ? access[attribute] : undefined) ?? 'none';
}

export function withholdsAll({ hitOnly, mostAlike }: Grant): boolean {
  return hitOnly || mostAlike === 0;
}

/** For a site that belongs to its one caller, as that of `link` does. */
export function grantEverything(
  commonName: string,
  datasets: readonly DatasetDefinition[],
  relations: readonly RelationDefinition[] = [],
): Policy {
  const grants = datasets.map(({ name, attributes }): [string, Grant] => {
    const reveal = attributes.map((attribute) => attribute.name);
    const access = Object.fromEntries(reveal.map((attribute) => [attribute, 'read'] as const));
    const follow = relations.filter((one) => otherEndOf(one, name) !== undefined).map((one) => one.name);
    const rights = { byId: true, reread: true, watch: true, follow };
    return [name, { rows: undefined, access, reveal, hitOnly: false, mostAlike: undefined, ...rights }];
  });
  return {
    partners: [
      {
        name: commonName,
        keys: [],
        commonNames: [commonName],
        purposeRequired: false,
        budgets: { perEnquiry: {}, perDay: {} },
        grants: Object.fromEntries(grants),
      },
    ],
  };
}
