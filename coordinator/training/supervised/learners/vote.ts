import { sumOf } from '../../../../core/collections/sum-of.js';
import type { Classifier } from '../../../model/classifiers/classifier.js';
import { whole } from './log-odds.js';

/** The mean of the members' log-odds. There must be at least one. */
export function voteOf(members: readonly Classifier[]): Classifier {
  return {
    kind: 'vote',
    members,
    start: whole(sumOf(members.map(({ start }) => start)) / members.length),
    calibration: { slope: 1 / members.length, offset: 0 },
  };
}
