import type { Command } from 'commander';
import type { AddOptions } from '../../../coordinator/federation/folder/cards.js';
import { printLines, printNotes } from '../../print/lines.js';

export function addAddSiteCommand(coordinator: Command): void {
  coordinator
    .command('add-site')
    .summary("add a site's card, or its renewed one")
    .description("Check a site's card and keep it. The site's agent need not be running.")
    .argument('<dir>', "the coordinator's folder")
    .argument('<card>', 'the file that "matchtree agent grant" wrote')
    .option('--name <name>', 'what to call the site (default: what it calls itself)')
    .option('--replace-authority', 'accept that a site which you have joined has a new authority')
    .action(async (directory: string, cardPath: string, flags: AddOptions) => {
      const { openFolder } = await import('../../../coordinator/federation/folder/folder.js');
      const { addSite } = await import('../../../coordinator/federation/folder/cards.js');
      const site = await addSite(await openFolder(directory), cardPath, flags);
      const { name, address } = site.address;
      printLines([
        `${site.isNew ? 'Added' : 'Replaced the card of'} ${name}, at ${address}. Our certificate ${site.lifetime.text}.`,
        "Confirm the fingerprint of the site's authority by phone:",
        `  ${site.root}`,
      ]);
      printNotes(site.expiryWarning === undefined ? [] : [site.expiryWarning]);
    });
}
