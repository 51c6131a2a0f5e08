import { describe, inject } from 'vitest';
import { privilegeCases } from './privilege-cases.js';

describe('an agent with the least privileges on the embedded Postgres', () => {
  privilegeCases(() => inject('postgresUrl'));
});
