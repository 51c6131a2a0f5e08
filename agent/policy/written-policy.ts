import Type, { type Static } from 'typebox';
import { problemWithFilter } from '../../core/filters/filter.js';
import type { YamlDocument, YamlPath } from '../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import {
  type Access,
  type Budgets,
  type Grant,
  type Measure,
  MEASURES,
  type Partner,
  type Policy,
} from './policy.js';

const CLOSED = { additionalProperties: false };
const UNLIMITED = 'unlimited';
const OTHERS = '*';

/** What a role gets of anything that it does not mention. Only `unlimited` lifts a limit. */
export const USUAL = {
  mostAlike: 3,
  enquiriesPerMinute: 600,
  perEnquiry: { predicates: 256, candidates: 5000, answers: 50_000, values: 1000, reveals: 10 },
  perDay: { enquiries: 10_000, candidates: 1_000_000, answers: 10_000_000, values: 100_000, reveals: 2000 },
} as const;

const Limit = Type.Optional(
  Type.Union([Type.Integer({ minimum: 0, maximum: 2 ** 32 - 1 }), Type.Literal(UNLIMITED)]),
);
const amounts = { predicates: Limit, candidates: Limit, answers: Limit, values: Limit, reveals: Limit };
const WrittenBudgets = Type.Object(
  {
    enquiriesPerMinute: Limit,
    perEnquiry: Type.Optional(Type.Object(amounts, CLOSED)),
    perDay: Type.Optional(Type.Object({ enquiries: Limit, ...amounts }, CLOSED)),
  },
  CLOSED,
);

const WrittenGrant = Type.Object(
  {
    rows: Type.Optional(Type.String()),
    attributes: Type.Optional(Type.Record(Type.String(), Type.Enum(['none', 'compare', 'read']))),
    reveal: Type.Optional(Type.Array(Type.String())),
    hitOnly: Type.Optional(Type.Boolean()),
    byId: Type.Optional(Type.Boolean()),
    reread: Type.Optional(Type.Boolean()),
    watch: Type.Optional(Type.Boolean()),
    follow: Type.Optional(Type.Array(Type.String())),
    mostAlike: Limit,
  },
  CLOSED,
);

const rules = {
  purpose: Type.Optional(Type.Enum(['required', 'optional'])),
  budgets: Type.Optional(WrittenBudgets),
  datasets: Type.Optional(Type.Record(Type.String(), WrittenGrant)),
};
const WrittenRole = Type.Object(rules, CLOSED);
const WrittenPartner = Type.Object(
  {
    role: Type.Optional(Type.String()),
    keys: Type.Optional(Type.Array(Type.String())),
    commonNames: Type.Optional(Type.Array(Type.String())),
    expires: Type.Optional(Type.String()),
    revoked: Type.Optional(Type.String()),
    ...rules,
  },
  CLOSED,
);

export const POLICY_SETTINGS = {
  roles: Type.Optional(Type.Record(Type.String(), WrittenRole)),
  partners: Type.Optional(Type.Record(Type.String(), WrittenPartner)),
};

export const POLICY_KEYS = [WrittenPartner, WrittenGrant, WrittenBudgets]
  .flatMap(({ properties }) => Object.keys(properties))
  .concat(MEASURES);

type Role = Static<typeof WrittenRole>;
export type WrittenPolicy = {
  readonly roles?: Record<string, Role>;
  readonly partners?: Record<string, Static<typeof WrittenPartner>>;
};

/** Compare, and reveal a few records that an enquiry singles out. It is spelt out, for the administrator to see. */
export function defaultRole(datasets: readonly DatasetDefinition[]): Role {
  const { mostAlike, ...budgets } = USUAL;
  const grants = datasets.map((dataset): [string, Static<typeof WrittenGrant>] => {
    const names = dataset.attributes.filter(({ from }) => from === undefined).map(({ name }) => name);
    const attributes = Object.fromEntries(names.map((name) => [name, 'compare'] as const));
    // An identifier is the key to other organisations' files, so it is compared and not given away.
    const reveal = names.filter((name) => name !== 'national_id');
    return [dataset.name, { attributes, reveal, mostAlike, reread: true }];
  });
  return { purpose: 'required', datasets: Object.fromEntries(grants), budgets };
}

/** Reports every problem to the document. A partner's own settings take the place of its role's, one by one. */
export function readPolicy(
  written: WrittenPolicy,
  datasets: readonly DatasetDefinition[],
  document: YamlDocument,
): Policy {
  const roles = new Map(Object.entries(written.roles ?? {}));
  roles.forEach((role, name) => checkRules(role, datasets, ['roles', name], document));

  const owners = new Map<string, string>();
  const partners = Object.entries(written.partners ?? {}).flatMap(([name, own]): Partner | [] => {
    const path = ['partners', name];
    const { keys = [], commonNames = [] } = own;
    checkRules(own, datasets, path, document);
    const role = own.role === undefined ? {} : roles.get(own.role);
    if (role === undefined) {
      document.report(
        [...path, 'role'],
        `there is no role "${own.role ?? ''}". ${suggestion(own.role ?? '', [...roles.keys()])}`,
      );
    }
    if (own.revoked !== undefined || role === undefined) {
      return [];
    }
    for (const identity of [...keys, ...commonNames]) {
      if ((owners.get(identity) ?? name) !== name) {
        document.report(
          path,
          `partner "${owners.get(identity) ?? ''}" has ${identity} too. Remove it from one of them.`,
        );
      }
      owners.set(identity, name);
    }
    const grants = datasets.flatMap((dataset) => {
      const layers = [role, own].flatMap((layer) =>
        Object.entries(layer.datasets ?? {}).filter(([key]) => key === dataset.name),
      );
      return layers.length === 0
        ? []
        : [
            [
              dataset.name,
              grantFrom(
                layers.map(([, grant]) => grant),
                dataset,
              ),
            ] as const,
          ];
    });
    if (grants.some(([, { hitOnly, access }]) => hitOnly && Object.values(access).includes('read'))) {
      document.report(
        path,
        'this partner has "hitOnly" on a dataset whose values it may "read". Take one of the two away.',
      );
    }
    const purposeRequired = (own.purpose ?? role.purpose) !== 'optional';
    return {
      name,
      keys,
      commonNames,
      purposeRequired,
      budgets: budgetsFrom(role, own),
      grants: Object.fromEntries(grants),
    };
  });
  const revoked = Object.entries(written.partners ?? {}).filter(([, own]) => own.revoked !== undefined);
  return { partners, revoked: revoked.map(([name, { keys = [] }]) => ({ name, keys })) };
}

function grantFrom(layers: readonly Static<typeof WrittenGrant>[], { attributes }: DatasetDefinition): Grant {
  const written = layers.reduce((below, layer) => ({ ...below, ...layer }));
  // A layer's wildcard beats the names in the layer below. An attribute that is derived from another follows it,
  // or it would give that one away.
  const named = layers.map((layer) => new Map(Object.entries(layer.attributes ?? {}))).reverse();
  const access = new Map(
    attributes.map(({ name, from }): [string, Access] => {
      const found = named.map((own) => own.get(name) ?? own.get(from ?? name) ?? own.get(OTHERS));
      return [name, found.find((own) => own !== undefined) ?? 'none'];
    }),
  );
  // Filters add up, so that a partner's own can never widen its role's.
  const filters = layers.flatMap(({ rows }) => rows ?? []);
  return {
    rows: filters.length > 1 ? filters.map((filter) => `(${filter})`).join(' and ') : filters[0],
    access: Object.fromEntries(access),
    reveal: (written.reveal ?? []).filter((name) => access.get(name) !== 'none'),
    hitOnly: written.hitOnly ?? false,
    byId: written.byId ?? false,
    reread: written.reread ?? false,
    watch: written.watch ?? false,
    follow: written.follow ?? [],
    mostAlike: limitOf(written.mostAlike ?? USUAL.mostAlike),
  };
}

function budgetsFrom({ budgets: ofRole }: Role, { budgets: own }: Role): Budgets {
  const limits = (period: 'perEnquiry' | 'perDay'): Budgets['perDay'] => {
    const written: Partial<Record<Measure, number | typeof UNLIMITED>> = {
      ...USUAL[period],
      ...ofRole?.[period],
      ...own?.[period],
    };
    return Object.fromEntries(MEASURES.map((measure) => [measure, limitOf(written[measure])]));
  };
  return {
    enquiriesPerMinute: limitOf(
      own?.enquiriesPerMinute ?? ofRole?.enquiriesPerMinute ?? USUAL.enquiriesPerMinute,
    ),
    perEnquiry: limits('perEnquiry'),
    perDay: limits('perDay'),
  };
}

function limitOf(written: number | typeof UNLIMITED | undefined): number | undefined {
  return written === UNLIMITED ? undefined : written;
}

/** A misspelt name must not pass: `national_ids: none` would deny nothing. */
function checkRules(
  role: Role,
  datasets: readonly DatasetDefinition[],
  path: YamlPath,
  document: YamlDocument,
): void {
  for (const [name, grant] of Object.entries(role.datasets ?? {})) {
    const place = [...path, 'datasets', name];
    const known = datasets
      .find((dataset) => dataset.name === name)
      ?.attributes.map((attribute) => attribute.name);
    if (known === undefined) {
      document.report(
        place,
        `there is no dataset "${name}". ${suggestion(
          name,
          datasets.map((dataset) => dataset.name),
        )}`,
      );
      continue;
    }
    const checkAttribute = (attribute: string, own: YamlPath): void => {
      if (!known.includes(attribute)) {
        document.report(
          [...place, ...own],
          `dataset "${name}" has no attribute "${attribute}". ${suggestion(attribute, known)}`,
        );
      }
    };
    Object.keys(grant.attributes ?? {}).forEach(
      (attribute) => attribute === OTHERS || checkAttribute(attribute, ['attributes', attribute]),
    );
    grant.reveal?.forEach((attribute, index) => checkAttribute(attribute, ['reveal', index]));
    const problem = grant.rows === undefined ? undefined : problemWithFilter(grant.rows);
    if (problem !== undefined) {
      document.report([...place, 'rows'], problem);
    }
  }
}
