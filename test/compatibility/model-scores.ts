import { join } from 'node:path';
import { loadModel, predict } from '../../deploy/library/index.js';

/** What a model file among the fixtures makes of their pairs: a line of ids, decision, probability and weight each. */
export async function scoresOf(folder: string, name: string) {
  const links = await predict({
    left: join(folder, 'enquiries.csv'),
    right: join(folder, 'people.csv'),
    pairs: join(folder, 'pairs.csv'),
    model: await loadModel(join(folder, `${name}.yaml`)),
  });
  return links.map(({ leftId, rightId, decision, probability, weight }) =>
    [leftId, rightId, decision, probability.toFixed(6), weight].join(' '),
  );
}
