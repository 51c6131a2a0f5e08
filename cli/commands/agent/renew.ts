import type { Command } from 'commander';
import { dayOf } from '../../../core/runtime/certificates/checks.js';
import { daysOption } from '../../flags/days.js';
import { printLines } from '../../print/lines.js';

export function addRenewCommand(agent: Command): void {
  agent
    .command('renew')
    .summary("renew the agent's certificate")
    .description(
      'Give the agent a new certificate, for the address in agent.yaml. A running agent follows at once. ' +
        'To renew a partner, grant its request again.',
    )
    .argument('<site-dir>', "the site's folder")
    .addOption(daysOption())
    .action(async (directory: string, { days }: { days: number }) => {
      const { renewAgent } = await import('../../../agent/admin/renew.js');
      const { expiry, oldAuthorityExpiry } = await renewAgent(directory, days);
      printLines([
        `The agent's certificate now lasts until ${dayOf(expiry)}.`,
        oldAuthorityExpiry === undefined
          ? "Your partners' cards stay good."
          : `The authority's was extended too. Grant each partner again, and send its new card, by ${dayOf(oldAuthorityExpiry)}.`,
      ]);
    });
}
