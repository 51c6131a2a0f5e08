import { expect } from 'vitest';
import { enquire } from '../../coordinator/enquiry/enquire.js';
import { readEnquiry, type WrittenEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGY_NAMES } from '../../coordinator/enquiry/strategies/strategies.js';
import { comparatorsToIndex, type Model } from '../../coordinator/model/model.js';
import type { SiteClient } from '../../coordinator/federation/client/site-client.js';
import { testDatabase, testSite } from './site.js';

/** A real site that publishes these rows as the model's entity type, indexed for the model's levels. */
export async function siteFor(model: Model, rows: Record<string, string>[]) {
  const { url, pool } = await testDatabase();
  const columns = model.entity.attributes
    .filter(({ from }) => from === undefined)
    .map(({ name }) => `${name} text`);
  await pool.query(`CREATE TABLE things (id text PRIMARY KEY, ${columns.join(', ')})`);
  const insert = (added: Record<string, string>[]) =>
    pool.query('INSERT INTO things SELECT * FROM json_populate_recordset(NULL::things, $1)', [
      JSON.stringify(added),
    ]);
  await insert(rows);

  const attributes = model.entity.attributes.map((attribute) => ({
    ...attribute,
    columns: [attribute.from ?? attribute.name],
    indexed: comparatorsToIndex(model, attribute.name),
  }));
  const dataset = { name: 'things', entity: model.entity.name, table: 'things', key: 'id', attributes };
  return { insert, ...(await testSite(url, dataset)) };
}

export async function answerOf(client: SiteClient, model: Model, written: WrittenEnquiry, strategy = 'auto') {
  const { sites } = await enquire([client], readEnquiry(model.entity, written), { model, strategy });
  return sites[0];
}

/** Checks that every strategy completes with the matches of `full`, and gives the answer of `auto`. */
export async function answerOfEveryStrategy(client: SiteClient, model: Model, written: WrittenEnquiry) {
  const answers = {};
  for (const strategy of STRATEGY_NAMES) {
    answers[strategy] = await answerOf(client, model, written, strategy);
  }
  for (const strategy of STRATEGY_NAMES) {
    const { status, reason, matches } = answers[strategy];
    expect({ status, reason, matches }, strategy).toEqual({
      status: 'complete',
      matches: answers.full.matches,
    });
  }
  return answers.auto;
}
