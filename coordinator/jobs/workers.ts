import type { Service } from '../service/service.js';

/** Gives the function that stops them. */
export function startWorkers(service: Service): Promise<() => Promise<void>> {
  return Promise.resolve(() => Promise.resolve(void service));
}
