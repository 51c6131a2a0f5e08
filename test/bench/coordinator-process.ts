import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { workloads } from './workloads.js';

type Workloads = typeof workloads;

export type Coordinator = ReturnType<typeof startCoordinator>;

export function startCoordinator() {
  const child = fork(new URL('./coordinator-main.js', import.meta.url), { serialization: 'advanced' });
  const ended = new AbortController();
  child.once('exit', () => ended.abort());
  return {
    pid: child.pid!,
    async run<Name extends keyof Workloads>(name: Name, input: Parameters<Workloads[Name]>[0]) {
      child.send({ name, input });
      const [output] = await once(child, 'message', { signal: ended.signal });
      return output as Awaited<ReturnType<Workloads[Name]>>;
    },
    stop: () => child.connected && child.disconnect(),
  };
}
