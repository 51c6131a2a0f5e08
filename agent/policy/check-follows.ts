import type { YamlDocument } from '../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { otherEndOf, type RelationDefinition } from '../mapping/relation.js';
import type { WrittenPolicy } from './policy-schema.js';

/** Reports each `follow` that could never be used, since it would otherwise grant nothing in silence. */
export function checkFollows(
  written: WrittenPolicy,
  relations: readonly RelationDefinition[],
  document: YamlDocument,
): void {
  const roles = new Map(Object.entries(written.roles ?? {}));
  const holders = [
    ...Array.from(roles, ([name, { datasets }]) => ({
      path: ['roles', name],
      datasets,
      inherited: undefined,
    })),
    ...Object.entries(written.partners ?? {}).map(([name, { role = '', datasets }]) => ({
      path: ['partners', name],
      datasets,
      inherited: roles.get(role)?.datasets,
    })),
  ];
  for (const { path, datasets = {}, inherited } of holders) {
    const granted = Object.keys({ ...inherited, ...datasets });
    for (const [dataset, { follow = [] }] of Object.entries(datasets)) {
      follow.forEach((name, index) => {
        const problem = problemWithFollow(name, dataset, granted, relations);
        if (problem !== undefined) {
          document.report([...path, 'datasets', dataset, 'follow', index], problem);
        }
      });
    }
  }
}

function problemWithFollow(
  name: string,
  dataset: string,
  granted: readonly string[],
  relations: readonly RelationDefinition[],
): string | undefined {
  const relation = relations.find((one) => one.name === name);
  if (relation === undefined) {
    const names = relations.map((one) => one.name);
    const remedy = names.length === 0 ? 'Publish it under "relations".' : suggestion(name, names);
    return `there is no relation "${name}". ${remedy}`;
  }
  const other = otherEndOf(relation, dataset);
  if (other === undefined) {
    return `relation "${name}" joins "${relation.from}" and "${relation.to}", and not "${dataset}". Grant it on one of those.`;
  }
  return granted.includes(other)
    ? undefined
    : `relation "${name}" leads to dataset "${other}", which is not granted here. Grant that too.`;
}
