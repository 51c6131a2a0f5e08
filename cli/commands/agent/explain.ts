import type { Command } from 'commander';
import { badInput } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';

export function addExplainCommand(agent: Command): void {
  agent
    .command('explain')
    .description('say in plain words what a partner can learn')
    .argument('<site-dir>', "the site's folder")
    .argument('<partner>', "the partner's name")
    .action(explain);
}

async function explain(directory: string, name: string): Promise<void> {
  const { loadSiteConfig } = await import('../../../agent/config/load-config.js');
  const { explainPartner } = await import('../../../agent/policy/explain.js');
  const { datasets, relations = [], policy } = (await loadSiteConfig(directory)).settings;
  const partner = policy.partners.find((one) => one.name === name);
  if (partner === undefined) {
    const names = policy.partners.map((one) => one.name);
    const remedy = names.length === 0 ? 'No partner has one.' : suggestion(name, names);
    throw badInput(
      `"${name}" has no grant at this site, or it was revoked, so it can learn nothing. ${remedy}`,
    );
  }
  process.stdout.write(`${explainPartner(partner, datasets, relations).join('\n')}\n`);
}
