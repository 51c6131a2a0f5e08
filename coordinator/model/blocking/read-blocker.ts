import type { YamlPath } from '../../../core/runtime/files/yaml-document.js';
import { compare, type Condition } from '../comparison.js';
import type { WrittenBlocker, WrittenCondition } from '../model-schema.js';
import { checkAttribute, type Context, readCondition } from '../read-condition.js';
import { type Blocker, unionOf } from './blocker.js';

const KINDS = ['equal', 'shared', 'rule', 'topK', 'sortedNeighbourhood'] as const;

const SETTINGS: Readonly<Record<(typeof KINDS)[number], readonly string[]>> = {
  equal: [],
  shared: ['min', 'tokens'],
  rule: [],
  topK: ['k', 'tokens'],
  sortedNeighbourhood: ['window'],
};

const USUAL = { min: 1, k: 10, window: 3 };

/** The union of a list. Problems are left in the document. */
export function readBlockers(written: readonly WrittenBlocker[], path: YamlPath, context: Context): Blocker {
  return unionOf(written.map((one, index) => readBlocker(one, [...path, index], context)));
}

function readBlocker(written: WrittenBlocker, path: YamlPath, context: Context): Blocker {
  const { document } = context;
  const [kind, second] = KINDS.filter((one) => written[one] !== undefined);
  if (kind === undefined || second !== undefined) {
    document.report(path, `give exactly one of ${KINDS.map((one) => `"${one}"`).join(', ')} in each entry.`);
    return unionOf([]);
  }
  for (const key of Object.keys(written).filter((one) => one !== kind && !SETTINGS[kind].includes(one))) {
    document.report([...path, key], `"${kind}" takes no "${key}". Remove it.`);
  }

  const here = [...path, kind];
  const names = kind === 'rule' ? [] : [written[kind] ?? []].flat();
  names.forEach((name) => checkAttribute(name, here, context));
  const [attribute = ''] = names;
  switch (kind) {
    case 'equal': {
      const conditions = names.map((name) => compare(name, { kind: 'exact' }));
      const [first, other] = conditions;
      return { kind: 'rule', condition: first && !other ? first : { kind: 'all', conditions } };
    }
    case 'shared': {
      const { min = USUAL.min, tokens = 'words' } = written;
      return {
        kind: 'rule',
        condition: readCondition({ comparator: 'shared', min, tokens }, names, path, context),
      };
    }
    case 'rule':
      return { kind, condition: readRule(written.rule ?? {}, here, context) };
    case 'topK': {
      const { k = USUAL.k, tokens = 'trigrams' } = written;
      if (tokens !== 'words' && tokens !== 'trigrams') {
        document.report([...path, 'tokens'], `"topK" cannot go by ${tokens}. Write "words" or "trigrams".`);
      }
      return { kind: 'top-k', attribute, k, tokens: tokens === 'words' ? tokens : 'trigrams' };
    }
    case 'sortedNeighbourhood':
      return { kind: 'sorted-neighbourhood', attribute, window: written.window ?? USUAL.window };
  }
}

function readRule(written: WrittenCondition, path: YamlPath, context: Context): Condition {
  const namesNothing = ({ comparator, attribute, swapped, all = [], any = [] }: WrittenCondition): boolean =>
    (comparator !== undefined && (attribute ?? swapped) === undefined) || [...all, ...any].some(namesNothing);
  if (namesNothing(written)) {
    context.document.report(
      path,
      'each comparator of a blocker must name what it compares. Add "attribute".',
    );
  }
  return readCondition(written, [], path, context);
}
