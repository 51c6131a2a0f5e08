import type { FastifySchemaCompiler } from 'fastify';
import type { TSchema } from 'typebox';
import { Compile, type Validator } from 'typebox/compile';
import type { TLocalizedValidationError } from 'typebox/error';
import { Settings } from 'typebox/system';
import Value from 'typebox/value';
import { badInput } from '../../core/runtime/errors.js';
import { suggestion } from '../../core/runtime/suggestion.js';

const PARTS: Readonly<Record<string, string>> = { body: 'body', querystring: 'query', params: 'address' };
const MOST_PROBLEMS = 5;

/** Each form of a union has errors of its own before the union's. Typebox's usual eight would end among them. */
const MOST_ERRORS = 200;

/** A value that fails one of these has the right form, so the error is worth telling even within a union. */
const SIZE_KEYWORDS = ['maxLength', 'maxItems', 'maximum'];

/** Fastify's own validator would drop unknown fields, and turn a long number in a body into the wrong text. */
export const compileValidator: FastifySchemaCompiler<TSchema> = ({ schema, httpPart = 'body' }) => {
  const validator = Compile(schema);
  const part = PARTS[httpPart] ?? httpPart;
  return (sent: unknown) => {
    // A body whose fields are all optional may be left out.
    const value = httpPart === 'body' ? (sent ?? {}) : readText(schema, sent);
    if (!validator.Check(value)) {
      const problems = new Set(errorsIn(validator, value).flatMap((error) => describe(error, schema, part)));
      return { error: badInput([...problems].slice(0, MOST_PROBLEMS).join(' ')) };
    }
    return holdsNul(value) ? { error: badInput(`The ${part} holds a NUL character. Remove it.`) } : { value };
  };
};

function errorsIn(validator: Validator, value: unknown): TLocalizedValidationError[] {
  const { maxErrors } = Settings.Get();
  Settings.Set({ maxErrors: MOST_ERRORS });
  try {
    return validator.Errors(value);
  } finally {
    Settings.Set({ maxErrors });
  }
}

/** Reads the numbers and truth values of a query. Typebox's own conversion would take 1.5 for 1. */
function readText(schema: TSchema, sent: unknown): unknown {
  const entries = Object.entries(sent ?? {}).map(([name, text]): [string, unknown] => {
    const type = Value.Pointer.Get(schema, `/properties/${name.replace(/\W/g, '')}/type`);
    if (type === 'boolean' && (text === 'true' || text === 'false')) {
      return [name, text === 'true'];
    }
    const isNumber = (type === 'integer' || type === 'number') && /^-?\d+(\.\d+)?$/.test(String(text));
    return [name, isNumber ? Number(text) : text];
  });
  return Object.fromEntries(entries);
}

function holdsNul(value: unknown): boolean {
  if (typeof value === 'string') {
    return value.includes('\0');
  }
  return typeof value === 'object' && value !== null && Object.entries(value).flat().some(holdsNul);
}

/** It never quotes a value, which may be a password. */
function describe(error: TLocalizedValidationError, schema: TSchema, part: string): string[] {
  const pointer = error.schemaPath.slice('#'.length);
  const path = error.instancePath.slice(1).replaceAll('/', '.');
  const subject = path === '' ? `The ${part}` : `In the ${part}, "${path}"`;
  if (
    error.keyword === 'boolean' ||
    (pointer.includes('/anyOf/') && !SIZE_KEYWORDS.includes(error.keyword))
  ) {
    return [];
  }
  if (error.keyword === 'anyOf') {
    const forms = Value.Pointer.Get(schema, `${pointer}/description`);
    return [`${subject} must be ${typeof forms === 'string' ? forms : 'as /openapi.json describes'}.`];
  }
  if (error.keyword === 'additionalProperties') {
    const known = Object.keys(Value.Pointer.Get(schema, `${pointer}/properties`) ?? {});
    return error.params.additionalProperties.map(
      (key) => `${subject} has an unknown field "${key}". ${suggestion(key, known)}`,
    );
  }
  if (error.keyword === 'required') {
    return [`${subject} lacks ${error.params.requiredProperties.map((key) => `"${key}"`).join(' and ')}.`];
  }
  if (error.keyword === 'enum') {
    return [`${subject} must be one of ${error.params.allowedValues.join(', ')}.`];
  }
  return [`${subject} ${error.message}.`];
}
