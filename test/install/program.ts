// What a user might write. `run` compiles it against an installed package.
import assert from 'node:assert/strict';
import { evaluate, link, loadModel, MatchtreeError } from 'matchtree';

const { links } = await link({ left: 'sample/enquiries.csv', right: 'sample/people.csv' });
const { f1 } = await evaluate({ links, truth: 'sample/truth.csv' });
assert.ok(f1 !== null && f1 > 0.9, `F1 is ${f1}`);
await assert.rejects(loadModel('absent.yaml'), MatchtreeError);

// @ts-expect-error -- the types are real, and not `any`
await assert.rejects(link({ left: 'sample/enquiries.csv' }));
console.log(`${links.length} links, F1 ${f1.toFixed(3)}`);
