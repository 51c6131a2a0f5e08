import type { Command } from 'commander';
import type { DatasetDefinition } from '../../../agent/mapping/dataset.js';
import type { PreviewedRecord, PreviewedRow } from '../../../agent/mapping/preview.js';
import type { Grant, Partner, Policy } from '../../../agent/policy/policy.js';
import { plural } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import type { Reading } from '../../../core/values/reading.js';
import { wholeNumber } from '../../flags/whole-number.js';
import { printLines } from '../../print/lines.js';
import { formatTable, indent } from '../../print/table.js';

const USUAL_ROWS = 5;
const MOST_ROWS = 10_000;
const LONGEST_SHOWN = 100;

const HIDDEN_BY = {
  part: `a part's "when"`,
  dataset: `the dataset's "rows"`,
  partner: "the partner's row filter",
};

interface Flags {
  readonly dataset?: string;
  readonly rows: number;
  readonly id?: string;
  readonly partner?: string;
}

export function addPreviewCommand(agent: Command): void {
  agent
    .command('preview')
    .summary('show rows before and after mapping')
    .description('Show what agent.yaml makes of some rows. It reads the table, and touches no index.')
    .argument('<site-dir>', "the site's folder")
    .option('--dataset <name>', 'only this dataset')
    .option('--rows <count>', 'how many rows of each dataset', wholeNumber(1, MOST_ROWS), USUAL_ROWS)
    .option('--id <key>', 'only the row with this key')
    .option('--partner <name>', "apply this partner's row filter, and show its access to each attribute")
    .action(preview);
}

async function preview(directory: string, flags: Flags): Promise<void> {
  const { loadSiteConfig } = await import('../../../agent/config/load-config.js');
  const { reachDatabase } = await import('../../../agent/admin/reach-database.js');
  const { previewDataset } = await import('../../../agent/mapping/preview.js');
  const { settings, databaseUrl } = await loadSiteConfig(directory);
  const partner = flags.partner === undefined ? undefined : partnerNamed(flags.partner, settings.policy);

  for (const dataset of chooseDatasets(settings.datasets, flags)) {
    const grant = partner?.grants[dataset.name];
    const title = `Dataset "${dataset.name}": ${dataset.table} as ${dataset.entity}`;
    if (partner !== undefined && grant === undefined) {
      printLines([title, `Partner "${partner.name}" may not use it.`, '']);
      continue;
    }
    const place = dataset.sourceUrl === undefined ? '"database"' : `"source" of dataset "${dataset.name}"`;
    const rows = await reachDatabase(dataset.sourceUrl ?? databaseUrl, place, (connection) =>
      previewDataset(connection, dataset, { rows: flags.rows, id: flags.id, rowFilter: grant?.rows }),
    );
    printLines([title, '', ...rows.flatMap((row) => formatRow(row, grant)), summaryOf(rows), '']);
  }
}

function partnerNamed(name: string, { partners }: Policy): Partner {
  const partner = partners.find((candidate) => candidate.name === name);
  if (partner === undefined) {
    const names = partners.map((candidate) => candidate.name);
    const remedy = names.length === 0 ? 'Add one with "matchtree agent grant".' : suggestion(name, names);
    throw badInput(`--partner: "${name}" is not a partner, or has been revoked. ${remedy}`);
  }
  return partner;
}

function chooseDatasets(datasets: readonly DatasetDefinition[], { dataset, id }: Flags): DatasetDefinition[] {
  const names = datasets.map(({ name }) => name);
  const chosen = datasets.filter(({ name }) => dataset === undefined || name === dataset);
  if (dataset !== undefined && chosen.length === 0) {
    throw badInput(`--dataset: there is no dataset "${dataset}". ${suggestion(dataset, names)}`);
  }
  if (id !== undefined && chosen.length > 1) {
    throw badInput(`--id needs one dataset. Add --dataset with one of: ${names.join(', ')}.`);
  }
  return chosen;
}

function formatRow(
  { key, columns, records, fault, hidden }: PreviewedRow,
  grant: Grant | undefined,
): string[] {
  const cells = columns.map(({ name, cell }) => [
    name,
    cell === null ? 'NULL' : shorten(typeof cell === 'string' ? cell : JSON.stringify(cell)),
  ]);
  const hiders = [...new Set(hidden)].map((filter) => HIDDEN_BY[filter]).join(' and ');
  const notes = [
    ...(fault === undefined ? [] : [`Cannot be mapped: ${fault}.`]),
    ...(hidden.length === 0
      ? []
      : [`${records.length === 0 ? 'Hidden' : `${hidden.length} more hidden`} by ${hiders}.`]),
    ...(fault === undefined && records.length + hidden.length === 0
      ? ['Yields no record: its list is empty.']
      : []),
  ];
  return [
    `Row ${key}`,
    ...indent(formatTable(cells, 'll'), 4),
    ...indent([...records.flatMap((record) => formatRecord(record, grant)), ...notes]),
    '',
  ];
}

function formatRecord({ id, label, attributes }: PreviewedRecord, grant: Grant | undefined): string[] {
  const lines = attributes.flatMap(({ name, values }) => {
    const access = grant === undefined ? '' : accessTo(name, grant);
    if (values.length === 0) {
      return [[name, '', '(missing)', access]];
    }
    return values.map(({ written, reading }, index) => {
      const value = [shorten(written), formatReading(reading)];
      return index === 0 ? [name, ...value, access] : ['', ...value];
    });
  });
  const heading = ['attribute', 'written', 'compared as', grant === undefined ? '' : 'partner may'];
  return [
    label === undefined || label === '' ? `Record ${id}` : `Record ${id}: ${label}`,
    ...indent(formatTable([heading, ...lines], 'llll')),
  ];
}

function accessTo(attribute: string, { access, reveal, hitOnly }: Grant): string {
  const own = access[attribute] ?? 'none';
  const rights = [
    ...(own === 'none' ? [] : [own]),
    ...(reveal.includes(attribute) && !hitOnly ? ['reveal'] : []),
  ];
  return rights.length === 0 ? 'nothing' : rights.join(', ');
}

function formatReading(reading: Reading): string {
  switch (reading.kind) {
    case 'value':
      return shorten(reading.value);
    case 'missing':
      return '(missing)';
    case 'unreadable':
      return `(missing: ${reading.problem})`;
  }
}

function summaryOf(rows: readonly PreviewedRow[]): string {
  const records = rows.flatMap((row) => row.records).length;
  const hidden = rows.flatMap((row) => row.hidden).length;
  const faults = rows.filter(({ fault }) => fault !== undefined).length;
  return `${plural(rows.length, 'row')}: ${plural(records, 'record')}, ${hidden} hidden, ${faults} unmappable.`;
}

function shorten(text: string): string {
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}
