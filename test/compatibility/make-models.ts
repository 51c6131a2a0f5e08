import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { LEARNED_MATCHERS } from '../../coordinator/model/learned/definition.js';
import { saveModel, train } from '../../deploy/library/index.js';
import { recordsOf } from '../support/command.js';
import { scoresOf } from './model-scores.js';

const ENTITY_TYPE = `version: 1
name: resident
label: '{given_name} {surname}'
attributes:
  given_name: { type: text }
  surname: { type: text, repeated: true }
  birth_date: { type: date }
`;

const OF_OWN_TYPE = `version: 1
entity: ./resident.yaml
matcher: fellegi-sunter
prior: 0.001
thresholds: { match: 0.95, possible: 0.5 }
comparisons:
  - attribute: surname
    termFrequency: true
    levels:
      - { comparator: exact, m: 0.84, u: 0.001 }
      - { comparator: edit-distance, max: 1, m: 0.08, u: 0.001 }
      - { m: 0.08, u: 0.998 }
  - attribute: birth_date
    levels:
      - { comparator: exact, m: 0.95, u: 0.00003 }
      - { m: 0.05, u: 0.99997 }
`;

/** In models/: a file of each matcher, made-up people, and the scores that each file gives some pairs of them. */
export async function makeModels({ folder, read, write, succeed }) {
  const path = (name) => join(folder, 'models', name);
  await succeed('generate models --rows 80 --enquiries 40'.split(' '));
  await succeed(
    'link models/enquiries.csv models/people.csv --save-model models/unsupervised.yaml'.split(' '),
  );
  write('models/resident.yaml', ENTITY_TYPE);
  write('models/own-type.yaml', OF_OWN_TYPE);
  for (const kind of ['rules', 'weighted']) {
    write(
      `models/${kind}.yaml`,
      readFileSync(new URL(`../bench/models/people-${kind}.yaml`, import.meta.url)),
    );
  }
  const sides = { left: path('enquiries.csv'), right: path('people.csv') };
  for (const [index, matcher] of LEARNED_MATCHERS.entries()) {
    const { model } = await train({
      ...sides,
      labels: path('truth.csv'),
      matcher,
      folds: 2,
      rank: index === 0,
    });
    await saveModel(model, path(`${matcher}.yaml`));
  }

  const matches = recordsOf(read('models/truth.csv')).slice(0, 12);
  const pairs = matches.flatMap(({ left_id, right_id }, index) => [
    `${left_id},${right_id}`,
    `${left_id},${matches.at(index - 1).right_id}`,
  ]);
  write('models/pairs.csv', `left_id,right_id\n${pairs.join('\n')}\n`);
  rmSync(path('truth.csv'));

  const scores = {};
  for (const name of ['model', 'unsupervised', 'own-type', 'rules', 'weighted', ...LEARNED_MATCHERS]) {
    scores[name] = await scoresOf(path(''), name);
    expect(new Set(scores[name].map((line) => line.split(' ')[2])).size, name).toBeGreaterThan(1);
  }
  write('models/scores.json', `${JSON.stringify(scores, null, 1)}\n`);
}
