import { type Command, InvalidArgumentError, Option } from 'commander';
import type { CallFilter } from '../../../agent/audit/calls.js';
import type { Verification } from '../../../agent/audit/verify.js';
import type { SiteConfig } from '../../../agent/config/load-config.js';
import { plural } from '../../../core/format/numbers.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { withOutputFile } from '../../../core/runtime/files/output-file.js';
import { parseDate } from '../../../core/values/date.js';
import { formatAuditedCall } from '../../print/audited-call.js';

interface AuditFlags extends CallFilter {
  readonly json?: boolean;
  readonly export?: string;
  readonly verify?: boolean;
  readonly holds?: string;
}

const LISTING = ['partner', 'dataset', 'reference', 'since', 'record', 'json'];

export function addAuditCommand(agent: Command): void {
  agent
    .command('audit')
    .description('list, export or verify the audit log, or say who has seen a record')
    .argument('<site-dir>', "the site's folder")
    .option('--record <id>', 'only the calls that saw this record')
    .option('--partner <name>', "only this partner's calls")
    .option('--dataset <name>', 'only the calls to this dataset')
    .option('--reference <hex>', 'only the call that the partner knows by this reference')
    .option('--since <time>', 'only from this date or time on, such as 2026-03-01', parseTime)
    .option('--json', 'one JSON object a call')
    .addOption(
      new Option('--export <file>', 'write every entry with its hash, as JSON Lines').conflicts(LISTING),
    )
    .addOption(new Option('--verify', 'check that no entry was altered or removed').conflicts(LISTING))
    .addOption(
      new Option('--holds <hash>', 'verify, and require a hash that an earlier --verify printed')
        .implies({ verify: true })
        .conflicts(LISTING),
    )
    .action(audit);
}

async function audit(directory: string, flags: AuditFlags): Promise<void> {
  const { loadSiteConfig } = await import('../../../agent/config/load-config.js');
  const config = await loadSiteConfig(directory);
  if (flags.export !== undefined) {
    const { exportAudit } = await import('../../../agent/audit/read-log.js');
    const entries = await withOutputFile(flags.export, (write) => exportAudit(config.databaseUrl, write));
    process.stderr.write(`Wrote ${plural(entries, 'entry', 'entries')} to ${flags.export}.\n`);
  }
  if (flags.verify === true) {
    await verify(config, flags.holds);
  } else if (flags.export === undefined) {
    await list(config, flags);
    // An altered entry could hide the very call that was looked for.
    await requireIntact(config, undefined);
  }
}

async function requireIntact(
  { databaseUrl, auditKey }: SiteConfig,
  earlierHash: string | undefined,
): Promise<Verification> {
  const { verifyLog } = await import('../../../agent/audit/verify.js');
  const verification = await verifyLog(databaseUrl, auditKey, earlierHash);
  const { problems } = verification;
  if (problems.length > 0) {
    throw new MatchtreeError(
      'failure',
      `The audit log does not verify:\n  ${problems.join('\n  ')}\nKeep the database as it is, and compare it with a backup or an export.`,
    );
  }
  return verification;
}

async function verify(config: SiteConfig, earlierHash: string | undefined): Promise<void> {
  const { entries, lastHash } = await requireIntact(config, earlierHash);
  const anchor =
    entries === 0
      ? ''
      : `Its last hash is ${lastHash}.\nKeep that outside the database, and give it to --holds next time.\n`;
  process.stdout.write(`The audit log verifies: ${plural(entries, 'entry', 'entries')}.\n${anchor}`);
}

async function list({ databaseUrl }: SiteConfig, flags: AuditFlags): Promise<void> {
  const { readCalls } = await import('../../../agent/audit/calls.js');
  let calls = 0;
  await readCalls(databaseUrl, flags, (call) => {
    calls++;
    process.stdout.write(
      `${flags.json === true ? JSON.stringify(call) : formatAuditedCall(call).join('\n')}\n`,
    );
  });
  if (calls === 0) {
    process.stderr.write(
      flags.record === undefined ? 'No call is on record.\n' : 'No call on record saw this record.\n',
    );
  }
}

function parseTime(text: string): string {
  // Date.parse alone would take 31 February for a day in March.
  const [, day = ''] = /^(\d{4}-\d\d-\d\d)(?:T|$)/.exec(text) ?? [];
  const time = parseDate(day) === undefined ? NaN : Date.parse(text);
  if (Number.isNaN(time)) {
    throw new InvalidArgumentError('Give a real day, as 2026-03-01, or as 2026-03-01T09:30Z.');
  }
  return new Date(time).toISOString();
}
