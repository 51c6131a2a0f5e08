import { describeFilter, parseFilter } from '../../core/filters/filter.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { otherEndOf, type RelationDefinition } from '../mapping/relation.js';
import {
  type Access,
  accessTo,
  type Budgets,
  type Grant,
  grantOf,
  type Measure,
  MEASURES,
  type Partner,
  withholdsAll,
} from './policy.js';

const UNITS: Readonly<Record<Measure, string>> = {
  enquiries: 'enquiries',
  predicates: 'yes/no questions',
  candidates: 'rows asked about',
  answers: 'yes/no answers about single rows',
  values: 'values read',
  reveals: 'records revealed',
};

/** In plain words, everything that a partner can learn from the site. */
export function explainPartner(
  partner: Partner,
  datasets: readonly DatasetDefinition[],
  relations: readonly RelationDefinition[],
): string[] {
  const granted = datasets.flatMap((dataset) => {
    const grant = grantOf(partner, dataset.name);
    return grant === undefined ? [] : [{ dataset, grant }];
  });
  if (granted.length === 0) {
    return [
      `${partner.name} is granted no dataset. It can learn the site's name and its own budgets, and nothing else.`,
    ];
  }
  const hidden = datasets
    .filter((dataset) => grantOf(partner, dataset.name) === undefined)
    .map(({ name }) => name);
  return [
    ...granted.flatMap(({ dataset, grant }) => [
      `From dataset "${dataset.name}" (${dataset.entity}), ${partner.name} can learn:`,
      ...[
        ...explainGrant(grant, dataset),
        ...relations.flatMap((relation) => explainFollow(relation, dataset.name, partner)),
      ].map((line) => `  - ${line}`),
      '',
    ]),
    ...(hidden.length > 0 ? [`It cannot tell that these datasets exist: ${hidden.join(', ')}.`] : []),
    `It ${partner.purposeRequired ? 'must' : 'need not'} state a purpose. The purpose and the investigator's name are its own word.`,
    ...explainBudgets(partner.budgets),
    'Enough yes/no answers reveal a value. The budgets bound that, and the audit log shows it.',
  ];
}

function explainGrant(grant: Grant, { attributes, rows }: DatasetDefinition): string[] {
  const having = (access: Access): string[] =>
    attributes.map(({ name }) => name).filter((name) => accessTo(grant, name) === access);
  const [compared, read] = [[...having('compare'), ...having('read')], having('read')];
  const filters = [rows, grant.rows].flatMap((filter) =>
    filter === undefined ? [] : describeFilter(parseFilter(filter)),
  );
  const unseen = having('none');
  return [
    filters.length === 0
      ? 'How many rows there are, and when one last changed. No row is hidden from it.'
      : `How many rows there are where ${filters.join('; and where ')}, and when one of those last changed. No other row affects anything that it sees.`,
    compared.length > 0 &&
      `For ${compared.join(', ')}: how many rows have a value that it names, or one like it, or none; and which of some unnamed rows do.`,
    read.length > 0 && `The values of ${read.join(', ')} in any of the rows, whether they match or not.`,
    grant.byId &&
      'Whether a record has an id that it names, and then the same yes/no answers about that very record.',
    explainReveal(grant),
    grant.reread &&
      !withholdsAll(grant) &&
      'For a record that was once revealed to it: the same attributes as they are later, or that it is gone.',
    grant.watch &&
      'Whether any of those rows has changed since it last asked. Its enquiries may repeat by themselves, and so learn of a new match at once.',
    unseen.length > 0 &&
      `Nothing of ${unseen.join(', ')}, except that the dataset has ${unseen.length > 1 ? 'them' : 'it'}.`,
  ].filter((line) => line !== false);
}

function explainFollow(relation: RelationDefinition, origin: string, partner: Partner): string[] {
  const other = otherEndOf(relation, origin);
  const grant = other === undefined ? undefined : grantOf(partner, other);
  if (
    other === undefined ||
    grant === undefined ||
    grantOf(partner, origin)?.follow.includes(relation.name) !== true
  ) {
    return [];
  }
  const { rows, attributes } = relation.links;
  const condition = rows === undefined ? '' : ` where ${describeFilter(parseFilter(rows))}`;
  const links = `"${relation.name}" links${condition}, to rows of "${other}" that are not hidden from it`;
  if (withholdsAll(grant)) {
    return [`For a revealed record: the number of its ${links}.`];
  }
  const details = attributes
    .filter(({ name, columns }) => name !== 'from' && name !== 'to' && columns.length > 0)
    .map(({ name }) => name);
  const told = details.length > 0 ? `, with each link's ${details.join(', ')}` : '';
  return [
    `For a revealed record: its ${links}${told}. Each of those rows is then revealed, however little it knew of it.`,
  ];
}

function explainReveal(grant: Grant): string {
  const { reveal, mostAlike } = grant;
  if (withholdsAll(grant)) {
    return 'That there is a hit, and in which attributes it agrees. It never gets a record or its id.';
  }
  const record = reveal.length > 0 ? `A record's id and its ${reveal.join(', ')}` : "A record's id";
  return mostAlike === undefined
    ? `${record}, for ANY row that it asks about, however little it knew of it.`
    : `${record}, if at most ${mostAlike} ${mostAlike === 1 ? 'row fits' : 'rows fit'} its enquiry as well. Otherwise, only that there is a hit.`;
}

function explainBudgets({ enquiriesPerMinute, perEnquiry, perDay }: Budgets): string[] {
  const amount = (most: number | undefined, unit: string): string =>
    `${most?.toLocaleString('en') ?? 'any number of'} ${unit}`;
  const list = (limits: Budgets['perDay'], measures: readonly Measure[]): string =>
    measures.map((measure) => amount(limits[measure], UNITS[measure])).join(', ');
  return [
    `In a minute: ${amount(enquiriesPerMinute, UNITS.enquiries)}.`,
    `In one enquiry: ${list(perEnquiry, MEASURES.slice(1))}.`,
    `In a day: ${list(perDay, MEASURES)}.`,
  ];
}
