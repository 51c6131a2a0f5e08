import type { Command } from 'commander';
import { printLines } from '../../print/lines.js';

export function addRevokeCommand(agent: Command): void {
  agent
    .command('revoke')
    .summary('shut a partner out')
    .description(
      'Mark a partner as revoked in agent.yaml. A running agent follows at once, on open connections too.',
    )
    .argument('<site-dir>', "the site's folder")
    .argument('<name>', "the partner's name")
    .action(async (directory: string, name: string) => {
      const { revokePartner } = await import('../../../agent/admin/revoke.js');
      const hadAccess = await revokePartner(directory, name);
      printLines([
        hadAccess
          ? `Revoked ${name}. Every agent that reads ${directory} refuses it from now on.`
          : `${name} was revoked already.`,
      ]);
    });
}
