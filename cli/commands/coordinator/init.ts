import type { Command } from 'commander';
import { printLines, shellWord } from '../../print/lines.js';

export function addInitCommand(coordinator: Command): void {
  coordinator
    .command('init')
    .summary('make a key, and the request that sites will certify')
    .description(
      'Make a folder with a private key, which stays there, and request.pem, which goes to each site.',
    )
    .argument('<dir>', "the coordinator's folder")
    .requiredOption('--name <name>', "your organisation's name, as sites are to know it")
    .action(async (directory: string, { name }: { name: string }) => {
      const { createFolder } = await import('../../../coordinator/federation/folder/create-folder.js');
      const { requestPath, fingerprint } = await createFolder(directory, name);
      printLines([
        `Send ${requestPath} to each site's administrator. It holds no secret.`,
        'Read them the fingerprint of your key by phone:',
        `  ${fingerprint}`,
        'When a card comes back:',
        `  matchtree coordinator add-site ${shellWord(directory)} card.json`,
      ]);
    });
}
