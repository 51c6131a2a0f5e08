import type { YamlDocument } from '../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { checkRules } from './check-rules.js';
import {
  type Access,
  type Budgets,
  type Grant,
  type Measure,
  MEASURES,
  type Partner,
  type Policy,
} from './policy.js';
import {
  OTHERS,
  UNLIMITED,
  USUAL,
  type WrittenGrant,
  type WrittenPolicy,
  type WrittenRole,
} from './policy-schema.js';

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
    const grants = grantsFrom([role, own], datasets);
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

function grantsFrom(
  holders: readonly WrittenRole[],
  datasets: readonly DatasetDefinition[],
): [string, Grant][] {
  const written = holders.map((holder) => new Map(Object.entries(holder.datasets ?? {})));
  return datasets.flatMap((dataset): [string, Grant][] => {
    const layers = written.flatMap((grants) => grants.get(dataset.name) ?? []);
    return layers.length === 0 ? [] : [[dataset.name, grantFrom(layers, dataset)]];
  });
}

function grantFrom(layers: readonly WrittenGrant[], { attributes }: DatasetDefinition): Grant {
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

function budgetsFrom({ budgets: ofRole }: WrittenRole, { budgets: own }: WrittenRole): Budgets {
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
