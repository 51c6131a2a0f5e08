import type { Site } from '../../coordinator/federation/site.js';
import {
  Access,
  type Attribute,
  type Budget,
  type Dataset,
  type DescribeResponse,
} from '../../proto/generated/matchtree/v1/agent.js';
import { formatCount, plural } from '../../core/format/numbers.js';
import { formatTable, indent } from './table.js';

/** What a site publishes to us, and on what terms. */
export function formatSite({ joined: { address, lifetime }, description, health }: Site): string[] {
  return [
    `${address.name}, at ${address.address}. Our certificate ${lifetime.text}.`,
    ...indent(
      description === undefined ? [`NO ANSWER. ${health?.problem ?? ''}`] : formatDescription(description),
    ),
  ];
}

function formatDescription({ datasets, purposeRequired, budgets }: DescribeResponse): string[] {
  if (datasets.length === 0) {
    return ['It publishes nothing to us.'];
  }
  const perMinute = budgets?.enquiriesPerMinute;
  const terms = [
    ['purpose', purposeRequired ? 'required' : 'optional'],
    ['a minute', perMinute === undefined ? '' : plural(perMinute, 'enquiry', 'enquiries')],
    ['an enquiry', formatBudget(budgets?.perEnquiry)],
    ['a day', formatBudget(budgets?.perDay)],
  ];
  return [...datasets.flatMap(formatDataset), 'Terms', ...formatFilled(terms)];
}

function formatDataset(dataset: Dataset): string[] {
  const { name, entity, rows, lastChange, asOf, unavailable, hitOnly, mostAlike, attributes } = dataset;
  const namesOf = (wanted: (attribute: Attribute) => boolean): string[] =>
    attributes.filter(wanted).map((attribute) => attribute.name);
  const polled = asOf === undefined ? '' : `, as of ${formatTime(asOf)}`;
  const state = unavailable
    ? 'UNAVAILABLE'
    : `${plural(rows, 'row')}, last changed ${formatTime(lastChange)}${polled}`;
  const revealed = ['the id', ...namesOf((attribute) => attribute.revealed)].join(', ');
  const rights = [
    ['compare', namesOf(({ access }) => access === Access.ACCESS_COMPARE).join(', ')],
    ['read', namesOf(({ access }) => access === Access.ACCESS_READ).join(', ')],
    ['reveal', hitOnly ? 'nothing: a hit has no details' : revealed],
    ['by id', dataset.byId ? 'a record may be asked about by its id' : ''],
    ['reread', dataset.reread ? 'a revealed record may be read again' : ''],
    ['watch', dataset.watch ? 'an enquiry may repeat by itself' : ''],
    ['follow', dataset.relations.map((relation) => `${relation.name} (to ${relation.dataset})`).join(', ')],
    [
      'withheld',
      hitOnly || mostAlike === undefined ? '' : `if more than ${plural(mostAlike, 'row')} fit as well`,
    ],
  ];
  return [`${name} (${entity}): ${state}`, ...formatFilled(rights)];
}

function formatBudget(budget: Budget | undefined): string {
  const measures = ['enquiries', 'predicates', 'candidates', 'answers', 'values', 'reveals'] as const;
  const limits = measures.flatMap((measure) => {
    const most = budget?.[measure];
    return most === undefined ? [] : [`${formatCount(most)} ${measure}`];
  });
  return limits.join(', ');
}

function formatFilled(rows: readonly string[][]): string[] {
  const filled = rows.filter(([, text]) => text !== '');
  return indent(formatTable(filled, 'll'));
}

/** A site may send a number that is no date. */
function formatTime(milliseconds: number): string {
  const time = new Date(milliseconds);
  return Number.isNaN(time.getTime()) ? 'at an unknown time' : time.toISOString().replace(/\.\d+/, '');
}
