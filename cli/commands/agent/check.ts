import type { Command } from 'commander';
import type { Finding } from '../../../agent/finding.js';
import { plural } from '../../../core/format/numbers.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { printLines } from '../../print/lines.js';

const LEVELS = { ok: 'ok     ', warning: 'warning', problem: 'PROBLEM' };

export function addCheckCommand(agent: Command): void {
  agent
    .command('check')
    .summary('test the settings, certificates, database rights, mapping and index')
    .description(
      'Print a line for each finding, with its remedy. It changes nothing, and exits with 1 on a problem.',
    )
    .argument('<site-dir>', "the site's folder")
    .action(async (directory: string) => {
      const { checkSite } = await import('../../../agent/admin/check-site.js');
      let problems = 0;
      for await (const finding of checkSite(directory)) {
        problems += finding.level === 'problem' ? 1 : 0;
        printLines([formatFinding(finding)]);
      }
      if (problems > 0) {
        throw new MatchtreeError('failure', `${directory} has ${plural(problems, 'problem')}.`);
      }
    });
}

function formatFinding({ level, subject, text, remedy }: Finding): string {
  return `${LEVELS[level]}  ${subject}: ${text}${remedy === undefined ? '' : ` ${remedy}`}`;
}
