import type { Command } from 'commander';
import { plural } from '../../../core/format/numbers.js';
import { printLines } from '../../print/lines.js';
import { indent } from '../../print/table.js';

export function addUninstallCommand(agent: Command): void {
  agent
    .command('uninstall')
    .summary('remove all that the agent added to the database')
    .description(
      "Save the audit log to a file in the site's folder, and then remove the agent's triggers, index and log " +
        'from the database. Stop the agent first. Your own rows are not touched.',
    )
    .argument('<site-dir>', "the site's folder")
    .action(async (directory: string) => {
      const { uninstallSite } = await import('../../../agent/admin/uninstall-site.js');
      const { exported, removed } = await uninstallSite(directory);
      printLines([
        ...(exported === undefined
          ? []
          : [`Saved the audit log (${plural(exported.entries, 'entry', 'entries')}) to ${exported.path}.`]),
        removed.length === 0 ? "The database holds nothing of the agent's." : 'Removed from the database:',
        ...indent(removed),
        `Left: the folder ${directory}, with its keys and settings. Keep the audit key for as long as you keep the log.`,
      ]);
    });
}
