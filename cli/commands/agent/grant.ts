import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Granted, GrantOptions } from '../../../agent/admin/grant.js';
import { withOutputFile } from '../../../core/runtime/files/output-file.js';
import { checkOutputsAreSeparate, readTextFile } from '../../../core/runtime/files/user-files.js';
import { daysOption } from '../../flags/days.js';
import { printNotes, shellWord } from '../../print/lines.js';

interface GrantFlags extends GrantOptions {
  readonly out?: string;
}

const CHANGES = { added: 'Granted', renewed: 'Renewed', rekeyed: 'Replaced the key of' };

export function addGrantCommand(agent: Command): void {
  agent
    .command('grant')
    .summary('let a partner in, or renew its certificate')
    .description(
      "Certify a partner's key, add the partner to agent.yaml, and write the card that it needs in order to call. " +
        'The same key again is a renewal, and keeps its policy. A running agent follows at once.',
    )
    .argument('<site-dir>', "the site's folder")
    .argument('<request>', "the partner's request.pem, or its certificate from a PKI that the site trusts")
    .option('--out <file>', 'write the card here (default: standard output)')
    .option('--role <role>', 'a role in agent.yaml (default: the one that it has, else "default")')
    .option('--name <name>', 'what to call the partner (default: the name in its request)')
    .addOption(daysOption())
    .option('--replace-key', 'let an existing partner change to this key; its old keys stop working')
    .action(async (directory: string, requestPath: string, flags: GrantFlags) => {
      const { readApplicant } = await import('../../../core/runtime/certificates/request.js');
      const { formatCard, rootOf } = await import('../../../core/runtime/certificates/site-card.js');
      const { grantPartner } = await import('../../../agent/admin/grant.js');

      await checkOutputsAreSeparate(
        { '--out': flags.out },
        { 'the request': requestPath, ...(await siteFiles(directory)) },
      );
      const applicant = await readApplicant(await readTextFile(requestPath, 'request'), requestPath);
      // Inside, so that nobody is granted anything if the card cannot be written.
      const granted = await withOutputFile(flags.out, async (append) => {
        const result = await grantPartner(directory, applicant, flags);
        await append(formatCard(result.card));
        return result;
      });
      printNotes(describe(granted, rootOf(granted.card), directory, flags.out));
    });
}

/** A slip of the shell's completion must not put a card in place of a key. */
async function siteFiles(directory: string): Promise<Record<string, string>> {
  const names = await readdir(directory).catch(() => []);
  const own = names.filter((name) => !name.endsWith('.json'));
  return Object.fromEntries(own.map((name) => [`the site's ${name}`, join(directory, name)]));
}

function describe(granted: Granted, root: string, directory: string, out = 'the card'): string[] {
  const { card, role, expires, change, wasRevoked } = granted;
  return [
    `${CHANGES[change]} ${card.partner}, with the role "${role}". Its certificate lasts until ${expires}.`,
    ...(wasRevoked === undefined ? [] : [`It had been REVOKED on ${wasRevoked}, and may now ask again.`]),
    `Confirm these fingerprints with the partner by phone, and then send it ${out}:`,
    `  its key         ${card.partnerKey}`,
    `  your authority  ${root}`,
    'To see what it can learn:',
    `  matchtree agent explain ${shellWord(directory)} ${shellWord(card.partner)}`,
  ];
}
