import { expect, it } from 'vitest';
import { countsAt, measureFullTransfer } from '../../../coordinator/enquiry/enquire.js';
import { totalBytes } from '../../../coordinator/enquiry/ledger.js';
import { parseModel } from '../../../coordinator/model/parse-model.js';
import { estimateFullTransfer } from '../../../coordinator/service/answers/transfer-estimate.js';
import { withConnection } from '../../../core/runtime/postgres.js';
import { copyInto } from '../../../core/runtime/postgres-bulk.js';
import { zipfFrequencies } from '../../../core/synthetic/frequencies.js';
import { PERSON_ATTRIBUTES, Population } from '../../../core/synthetic/population.js';
import { copyLines, createTable } from '../../support/generated-people.js';
import { testDatabase, testSite } from '../../support/site.js';

const ROWS = 10_000;

it('estimates a full transfer of people to within a fifth of a real one', async () => {
  const model = parseModel('person', '{ version: 1, entity: person }');
  const population = new Population({ seed: 3, rows: ROWS, frequencies: zipfFrequencies() });
  const { url, pool } = await testDatabase();
  await pool.query(`${createTable('people')}; ALTER TABLE people ADD PRIMARY KEY (id)`);
  await withConnection(pool, (connection) =>
    copyInto(connection, 'people', [copyLines(population, 0, ROWS)]),
  );
  const attributes = model.entity.attributes
    .filter(({ name }) => PERSON_ATTRIBUTES.includes(name))
    .map((attribute) => ({ ...attribute, columns: [attribute.name], indexed: [] }));
  const { client } = await testSite(url, {
    name: 'people',
    entity: 'person',
    table: 'people',
    key: 'id',
    attributes,
  });

  const [dataset] = (await client.describe({ deadline: Date.now() + 60_000 })).datasets;
  const estimate = estimateFullTransfer(model, dataset, await countsAt(client, { model }));
  const measured = totalBytes(await measureFullTransfer(client, { model }));

  expect(Math.abs(estimate / measured - 1), `${estimate} against ${measured}`).toBeLessThan(0.2);
});
