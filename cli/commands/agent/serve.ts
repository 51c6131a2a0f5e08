import { type Command, Option } from 'commander';
import { addressArgument } from '../../flags/address.js';
import { takeOverSignals } from '../../stop-signals.js';

interface ServeFlags {
  readonly listen?: string;
  readonly operations?: string;
}

export function addServeCommand(agent: Command): void {
  agent
    .command('serve')
    .description('answer partners until stopped, logging as JSON on standard error')
    .argument('<site-dir>', 'the folder that "agent init" made')
    .addOption(
      new Option('--listen <host:port>', 'listen here instead of where agent.yaml says')
        .env('MATCHTREE_AGENT_LISTEN')
        .argParser(addressArgument),
    )
    .addOption(
      new Option('--operations <host:port>', 'serve /healthz, /readyz and /metrics here')
        .env('MATCHTREE_AGENT_OPERATIONS')
        .argParser(addressArgument),
    )
    .action(serve);
}

async function serve(siteDirectory: string, flags: ServeFlags): Promise<void> {
  const stopAsked = takeOverSignals();
  const { loadSiteConfig } = await import('../../../agent/config/load-config.js');
  const { runService } = await import('../../../agent/operations/service.js');
  const { withTracing } = await import('../../../core/runtime/telemetry/tracing.js');

  const config = await loadSiteConfig(siteDirectory);
  const listen = flags.listen ?? config.listen;
  const operations = { ...config.operations, listen: flags.operations ?? config.operations.listen };

  await withTracing('matchtree-agent', () => runService({ ...config, listen, operations }, stopAsked));
  // A first build may still be running. Postgres rolls it back when its connections close.
  process.exit(0);
}
