// The entry point of an agent that agent-process.ts starts. It lives only as long as its parent does.
import { type Agent, startAgent } from '../../agent/agent.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { keepHeapSmall } from '../../core/runtime/heap.js';
import type { AgentProcessOptions, AgentReport } from './agent-process.js';

function report(message: AgentReport): void {
  // With a callback, a parent that has just gone is not an error: this process is about to follow it.
  process.send?.(message, () => undefined);
}

async function serve(options: AgentProcessOptions): Promise<void> {
  let agent: Agent;
  try {
    agent = await startAgent({
      ...options,
      log: (message) => report({ kind: 'log', message }),
      onUnreadable: (attribute, problem, id) => report({ kind: 'unreadable', attribute, problem, id }),
      onIndexProgress: (rows) => report({ kind: 'progress', rows }),
    });
  } catch (error) {
    report({
      kind: 'failed',
      code: error instanceof MatchtreeError ? error.code : 'failure',
      message: messageOf(error),
    });
    return;
  }
  process.once('message', () => void agent.stop().finally(() => process.exit()));
  report({ kind: 'serving', port: agent.port });
}

keepHeapSmall();
process.once('message', (options: AgentProcessOptions) => void serve(options));
process.once('disconnect', () => process.exit());
// Ctrl-C reaches the whole process group. Leaving it to the parent keeps it from looking like a fault.
process.on('SIGINT', () => undefined);
