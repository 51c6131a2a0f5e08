// The limits that an OpenAPI document puts on requests, and a request of any size for each.
import { copies } from './model-files.js';

const UNITS = { maxLength: ' characters', maxItems: ' items', maxProperties: ' entries', maximum: '' };
const ANY_ID = '00000000-0000-4000-8000-000000000000';

const ENCODERS = {
  'application/json': (body) => JSON.stringify(body),
  'application/octet-stream': (body) => body,
  'application/x-www-form-urlencoded': (body) =>
    String(new URLSearchParams(Object.entries(body).map(([name, value]) => [name, JSON.stringify(value)]))),
};

export function limitedFields(document) {
  const resolved = (schema) =>
    schema.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema;

  /** The least that the schema takes, or one of the given size. */
  function sample(written, size?: number) {
    const schema = resolved(written);
    const { properties = {}, required = [] } = schema;
    if (schema.anyOf ?? schema.enum ?? schema.const) {
      return schema.anyOf ? sample(schema.anyOf[0]) : (schema.const ?? schema.enum[0]);
    }
    switch (schema.type) {
      case 'string':
        return schema.format === 'uuid' ? ANY_ID : 'x'.repeat(size ?? schema.minLength ?? 1);
      case 'array':
        return copies(size ?? schema.minItems ?? 0, () => sample(schema.items));
      case 'object':
        return Object.fromEntries([
          ...required.map((name) => [name, sample(properties[name])]),
          ...copies(size ?? schema.minProperties ?? 0, (index) => [`k${index}`, sample(entryOf(schema))]),
        ]);
      default:
        return schema.type === 'boolean' ? true : (size ?? Math.max(1, schema.minimum ?? 1));
    }
  }

  const entryOf = (schema) => Object.values(schema.patternProperties ?? {})[0] ?? schema.additionalProperties;

  /** `place` puts a value for this part of the schema into a whole request. */
  function limitsIn(written, name: string, place: (value) => unknown) {
    const schema = resolved(written);
    const within = (part, step: string, wrap) => limitsIn(part, name + step, (value) => place(wrap(value)));
    const entry = schema.type === 'object' && entryOf(schema);
    return [
      ...Object.entries(UNITS)
        .filter(([keyword]) => keyword in schema)
        .map(([keyword, unit]) => ({
          name,
          unit,
          most: schema[keyword],
          requestOf: (size) => place(sample(schema, size)),
        })),
      ...(schema.anyOf ?? []).flatMap((form) => limitsIn(form, name, place)),
      ...(schema.items ? within(schema.items, '[]', (value) => [value, ...sample(schema).slice(1)]) : []),
      ...Object.entries(schema.properties ?? {}).flatMap(([key, part]) =>
        within(part, `.${key}`, (value) => ({ ...sample(schema), [key]: value })),
      ),
      ...(typeof entry === 'object' ? within(entry, '.*', (value) => ({ k0: value })) : []),
      ...(schema.propertyNames
        ? within({ type: 'string', ...schema.propertyNames }, '.{name}', (key) => ({ [key]: sample(entry) }))
        : []),
    ];
  }

  return Object.entries(document.paths).flatMap(([route, operations]) =>
    Object.entries(operations).flatMap(([method, { parameters = [], requestBody, tags }]) => {
      const objectOf = (where: string) => {
        // One that holds JSON has no schema here. It is tried as the field of a form, which has room for it.
        const own = parameters.filter((one) => one.in === where && one.schema !== undefined);
        const required = own.filter((one) => one.required).map(({ name }) => name);
        return {
          type: 'object',
          required,
          properties: Object.fromEntries(own.map(({ name, schema }) => [name, schema])),
        };
      };
      const [type, { schema: body }] = Object.entries(requestBody?.content ?? {})[0] ?? [
        'application/json',
        {},
      ];
      const properties = { path: objectOf('path'), query: objectOf('query'), ...(body && { body }) };
      const whole = { type: 'object', properties, required: Object.keys(properties) };
      const requestFrom = ({ path, query, body }) => [
        method.toUpperCase(),
        `${route.replace(/\{(\w+)\}/g, (_, name) => path[name])}?${new URLSearchParams(query)}`,
        body && ENCODERS[type](body),
        body && { 'content-type': type },
      ];
      return limitsIn(whole, '', requestFrom).map((limit) => ({
        ...limit,
        name: limit.name.replace(/^\.\w+\./, ''),
        tag: tags[0],
        route: `${method} ${route}`,
      }));
    }),
  );
}

/** The rows of a Markdown table: each limit, and the fields that have it. */
export function rowsOf(fields) {
  const distinct = (texts) => [...new Set(texts)].sort().join(', ');
  const order = Object.values(UNITS);
  const sorted = fields.toSorted((a, b) => order.indexOf(a.unit) - order.indexOf(b.unit) || a.most - b.most);
  const rows = sorted.map(({ most, unit }) => {
    const alike = fields.filter((field) => field.unit === unit && field.most === most);
    const names = alike.map(({ name }) => {
      const varies = fields.some(
        (other) => other.name === name && other.unit === unit && other.most !== most,
      );
      const tags = alike.filter((field) => field.name === name).map(({ tag }) => tag);
      return `\`${name}\`${varies ? ` (${distinct(tags)})` : ''}`;
    });
    return `| ${most.toLocaleString('en')}${unit} | ${distinct(names)} |\n`;
  });
  return [...new Set(rows)].join('');
}
