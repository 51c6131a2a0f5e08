import { problemWithFilter } from '../../../core/filters/filter.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Service } from '../../service/service.js';
import type { Api } from '../api.js';
import { Settings, SettingsChange } from '../schemas/settings.js';

const tags = ['settings'];

export function addSettingsRoutes(api: Api, { shared }: Service): void {
  api.get(
    '/v1/settings',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'getSettings',
        summary: "Merge rules, preferred values, roles' filters and retention",
        response: { 200: Settings },
      },
    },
    () => shared.current(),
  );

  api.patch(
    '/v1/settings',
    {
      config: { access: 'administrator' },
      schema: {
        tags,
        operationId: 'changeSettings',
        summary: 'Change some of them',
        body: SettingsChange,
        response: { 200: Settings },
      },
    },
    ({ body }) => {
      check(body);
      return shared.change(body);
    },
  );
}

function check({ mergeRules = [], entityFilters = {} }: SettingsChange): void {
  const filters = [
    ...mergeRules.map(({ name, when }) => ({ place: `The merge rule "${name}"`, text: when })),
    ...Object.entries(entityFilters).map(([role, text]) => ({
      place: `The filter of the role ${role}`,
      text,
    })),
  ];
  for (const { place, text } of filters) {
    const problem = problemWithFilter(text);
    if (problem !== undefined) {
      throw badInput(`${place}: ${problem}`);
    }
  }
  const twice = mergeRules.find(
    ({ name }, index) => mergeRules.findIndex((rule) => rule.name === name) !== index,
  );
  if (twice !== undefined) {
    throw badInput(`Two merge rules are named "${twice.name}". Rename one, since a merge names its rule.`);
  }
}
