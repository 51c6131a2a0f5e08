import type { Command } from 'commander';
import { printLines } from '../../print/lines.js';

export function addRemoveSiteCommand(coordinator: Command): void {
  coordinator
    .command('remove-site')
    .description('stop asking a site')
    .argument('<dir>', "the coordinator's folder")
    .argument('<name>', "the site's name")
    .action(async (directory: string, name: string) => {
      const { openFolder } = await import('../../../coordinator/federation/folder/folder.js');
      const { removeSite } = await import('../../../coordinator/federation/folder/cards.js');
      await removeSite(await openFolder(directory), name);
      printLines([`Removed ${name}. Its grant stands until its administrator revokes it.`]);
    });
}
