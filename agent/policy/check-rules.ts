import { problemWithFilter } from '../../core/filters/filter.js';
import type { YamlDocument, YamlPath } from '../../core/runtime/files/yaml-document.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { OTHERS, type WrittenRole } from './policy-schema.js';

/** A misspelt name must not pass: `national_ids: none` would deny nothing. */
export function checkRules(
  role: WrittenRole,
  datasets: readonly DatasetDefinition[],
  path: YamlPath,
  document: YamlDocument,
): void {
  for (const [name, grant] of Object.entries(role.datasets ?? {})) {
    const place = [...path, 'datasets', name];
    const known = datasets
      .find((dataset) => dataset.name === name)
      ?.attributes.map((attribute) => attribute.name);
    if (known === undefined) {
      const names = datasets.map((dataset) => dataset.name);
      document.report(place, `there is no dataset "${name}". ${suggestion(name, names)}`);
      continue;
    }
    const checkAttribute = (attribute: string, own: YamlPath): void => {
      if (!known.includes(attribute)) {
        document.report(
          [...place, ...own],
          `dataset "${name}" has no attribute "${attribute}". ${suggestion(attribute, known)}`,
        );
      }
    };
    Object.keys(grant.attributes ?? {}).forEach(
      (attribute) => attribute === OTHERS || checkAttribute(attribute, ['attributes', attribute]),
    );
    grant.reveal?.forEach((attribute, index) => checkAttribute(attribute, ['reveal', index]));
    const problem = grant.rows === undefined ? undefined : problemWithFilter(grant.rows);
    if (problem !== undefined) {
      document.report([...place, 'rows'], problem);
    }
  }
}
