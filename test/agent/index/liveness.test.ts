import { describe, inject } from 'vitest';
import { livenessCases } from './liveness-cases.js';

describe('an agent on the embedded Postgres', () => {
  livenessCases(() => inject('postgresUrl'));
});
