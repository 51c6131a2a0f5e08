import Type from 'typebox';
import { badInput } from '../../../core/runtime/errors.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import type { Blocker } from '../../model/blocking/blocker.js';
import { readBlockers } from '../../model/blocking/read-blocker.js';
import { Blockers, MODEL_KEYS } from '../../model/model-schema.js';

export const BLOCKER_FORMS =
  'equal:A[+B], shared:A[:MIN[:TOKENS]], edits:A[:MAX], top-k:A[:K[:words]] or sorted:A[:WINDOW]';

/** Short forms joined by commas, or entries of a model file's `keep` list in YAML's one-line style. */
export function parseBlocker(text: string, { attributes }: EntityType): Blocker {
  const trimmed = text.trim();
  const list = /^[[{]/.test(trimmed)
    ? trimmed.replace(/^\{.*/s, '[$&]')
    : JSON.stringify(trimmed.split(',').map(spelledOut));
  const document = new YamlDocument('--blocker', `{ "keep": ${list} }`);
  const { keep } = document.read(Type.Object({ keep: Blockers }), MODEL_KEYS);
  const blocker = readBlockers(keep, ['keep'], { document, attributes });
  document.throwIfProblems();
  return blocker;
}

function spelledOut(form: string): object {
  const [kind = '', attribute = '', ...settings] = form.split(':').map((part) => part.trim());
  const [amount, tokens] = settings.map((setting) => (/^\d+$/.test(setting) ? Number(setting) : setting));
  const forms = new Map<string, [mostSettings: number, entry: object]>([
    ['equal', [0, { equal: attribute.split('+').map((name) => name.trim()) }]],
    ['shared', [2, { shared: attribute, min: amount, tokens }]],
    ['edits', [1, { rule: { attribute, comparator: 'edit-distance', max: amount ?? 1 } }]],
    ['top-k', [2, { topK: attribute, k: amount, tokens }]],
    ['sorted', [1, { sortedNeighbourhood: attribute, window: amount }]],
  ]);
  const [mostSettings = -1, entry = {}] = forms.get(kind) ?? [];
  if (attribute === '' || settings.length > mostSettings) {
    throw badInput(`--blocker: "${form}" is not a blocker. Write ${BLOCKER_FORMS}, joined by commas.`);
  }
  return entry;
}
