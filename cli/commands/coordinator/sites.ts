import type { Command } from 'commander';
import { withCleanup } from '../../../core/runtime/cleanup.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { printLines, printNotes } from '../../print/lines.js';
import { timeoutOption } from '../../flags/timeout.js';

export function addSitesCommand(coordinator: Command): void {
  coordinator
    .command('sites')
    .summary('show what each site publishes to you')
    .description(
      "Ask each site for its datasets and what you may do with them. The exit status is 3 if one won't say.",
    )
    .argument('<dir>', "the coordinator's folder")
    .addOption(timeoutOption(10))
    .action((directory: string, { timeout }: { timeout: number }) =>
      withCleanup(async (cleanup) => {
        const { openFolder } = await import('../../../coordinator/federation/folder/folder.js');
        const { readSites } = await import('../../../coordinator/federation/folder/cards.js');
        const { noCost, Site } = await import('../../../coordinator/federation/site.js');
        const { endingSoon } = await import('../../../coordinator/federation/folder/joined-site.js');
        const { formatSite } = await import('../../print/site.js');

        const joined = await readSites(await openFolder(directory));
        const sites = joined.map((one) => new Site(one));
        cleanup.add(() => sites.forEach((site) => site.close()));
        const deadline = Date.now() + timeout * 1000;
        await Promise.allSettled(sites.map((site) => site.describe(deadline, noCost())));
        printLines(sites.flatMap((site, index) => [...(index > 0 ? [''] : []), ...formatSite(site)]));
        printNotes(endingSoon(joined));
        const silent = sites.filter(({ description }) => description === undefined).map(({ name }) => name);
        if (silent.length > 0) {
          throw new MatchtreeError('incomplete', `There is no description of ${silent.join(', ')}.`);
        }
      }),
    );
}
