import { malformed } from '../../../core/protocol/malformed.js';
import { messageOf } from '../../../core/runtime/errors.js';
import { DescribeResponse } from '../../../proto/generated/matchtree/v1/agent.js';

/** Two bytes can become a whole dataset, so the size is checked before anything is decoded. */
export const MOST_DESCRIPTION_BYTES = 256 * 1024;

/** Each may get a stream and a model of its own. */
export const MOST_DATASETS = 256;

/** Over all datasets. The widest file that can be linked has half as many. */
export const MOST_ATTRIBUTES = 4000;

/** A description is kept, and gone through for every enquiry, so it must be of a modest size. */
export function readDescription(message: Buffer): DescribeResponse {
  requireAtMost(message.length, MOST_DESCRIPTION_BYTES, 'bytes');
  const description = decode(message);
  const { datasets } = description;
  requireAtMost(datasets.length, MOST_DATASETS, 'datasets');
  requireAtMost(datasets.flatMap(({ attributes }) => attributes).length, MOST_ATTRIBUTES, 'attributes');
  return description;
}

function decode(message: Buffer): DescribeResponse {
  try {
    return DescribeResponse.decode(message);
  } catch (error) {
    throw malformed(`the site's description cannot be read (${messageOf(error)})`);
  }
}

function requireAtMost(count: number, most: number, noun: string): void {
  if (count > most) {
    throw malformed(
      `the site's description has ${count} ${noun}, but the most is ${most}. Ask the site to grant us fewer datasets`,
    );
  }
}
