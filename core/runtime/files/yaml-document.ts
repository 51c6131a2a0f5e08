import type { Static, TSchema } from 'typebox';
import type { TLocalizedValidationError } from 'typebox/error';
import Value from 'typebox/value';
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, type Scalar, visit } from 'yaml';
import { badInput, messageOf } from '../errors.js';
import { suggestion } from '../suggestion.js';

/** The keys and list positions that lead to a part of a document. */
export type YamlPath = readonly (string | number)[];

/** A user's YAML file. It gathers problems with their lines, so that all can be reported at once. */
export class YamlDocument {
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly problems: { readonly line: number; readonly text: string }[] = [];

  constructor(
    private readonly fileName: string,
    text: string,
  ) {
    // The library's own check of keys compares each with all before it, which a table of words cannot afford.
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false, uniqueKeys: false });
    // Later syntax errors mostly follow from the first.
    const [error] = this.document.errors;
    if (error !== undefined) {
      const { line } = this.lines.linePos(error.pos[0]);
      throw badInput(
        `${fileName}:${line}: this is not valid YAML: ${error.message}. Check the indentation, brackets and quotes.`,
      );
    }
    const repeated = repeatedKeyIn(this.document);
    if (repeated !== undefined) {
      const { line } = this.lines.linePos(repeated.range?.[0] ?? 0);
      throw badInput(
        `${fileName}:${line}: this is not valid YAML: "${shorten(String(repeated.value))}" is set twice. Remove one of them.`,
      );
    }
  }

  /** The content, if it has the schema's shape. `knownKeys` lets a misspelt key be told its likely spelling. */
  read<Schema extends TSchema>(schema: Schema, knownKeys: readonly string[]): Static<Schema> {
    return this.readPart(this.content(), [], schema, knownKeys);
  }

  /** The same for the part at `base`, which an earlier schema let through unchecked. */
  readPart<Schema extends TSchema>(
    content: unknown,
    base: YamlPath,
    schema: Schema,
    knownKeys: readonly string[],
  ): Static<Schema> {
    if (Value.Check(schema, content)) {
      return content;
    }
    for (const error of Value.Errors(schema, content)) {
      const union = unionAround(error, schema);
      if (union === undefined) {
        this.reportSchemaError(error, [...base.map(String), ...stepsOf(error.instancePath)], knownKeys);
      } else {
        const path = [...base.map(String), ...union.path];
        this.report(
          path,
          `${subjectOf(path)} cannot be ${shorten(this.writtenAt(path))}. Write ${union.forms}.`,
        );
      }
    }
    throw this.failure();
  }

  report(path: YamlPath, text: string): void {
    this.problems.push({ line: this.lineOf(path), text });
  }

  /** The file and line, for a problem that shows only later. */
  placeOf(path: YamlPath): string {
    return `${this.fileName}:${this.lineOf(path)}`;
  }

  /** For a problem after which nothing more can be read. The error has the earlier problems too. */
  failureAt(path: YamlPath, text: string): Error {
    this.report(path, text);
    return this.failure();
  }

  throwIfProblems(): void {
    if (this.problems.length > 0) {
      throw this.failure();
    }
  }

  private content(): unknown {
    try {
      return this.document.toJS();
    } catch (error) {
      throw badInput(`${this.fileName}:1: this is not valid YAML: ${messageOf(error)}.`, error);
    }
  }

  private failure(): Error {
    const inOrder = this.problems.toSorted((left, right) => left.line - right.line);
    return badInput(
      [...new Set(inOrder.map(({ line, text }) => `${this.fileName}:${line}: ${text}`))].join('\n'),
    );
  }

  private reportSchemaError(
    error: TLocalizedValidationError,
    path: readonly string[],
    knownKeys: readonly string[],
  ): void {
    const subject = subjectOf(path);
    const written = this.writtenAt(path);

    if (error.keyword === 'additionalProperties') {
      for (const key of error.params.additionalProperties) {
        const remedy = knownKeys.includes(key) ? 'Check its indentation.' : suggestion(key, knownKeys);
        this.report([...path, key], `"${key}" is not a setting of ${subject}. ${remedy}`);
      }
    } else if (error.keyword === 'required') {
      const keys = error.params.requiredProperties.map((key) => `"${key}"`);
      this.report(path, `${subject} lacks ${keys.join(' and ')}. Add ${keys.length > 1 ? 'them' : 'it'}.`);
    } else if (error.keyword === 'enum') {
      const remedy = suggestion(written.replaceAll('"', ''), error.params.allowedValues.map(String));
      this.report(path, `${subject} cannot be ${written}. ${remedy}`);
    } else if (error.keyword === 'type') {
      const wanted = [error.params.type].flat().map((type) => TYPE_NAMES[type] ?? type);
      const ending =
        path.length === 0 ? '. Check that this is the right file' : `, but is ${shorten(written)}`;
      this.report(path, `${subject} must be ${wanted.join(' or ')}${ending}.`);
    } else if (error.keyword !== 'boolean') {
      this.report(path, `${subject} ${error.message}, but is ${shorten(written)}.`);
    }
  }

  private writtenAt(path: YamlPath): string {
    return JSON.stringify(this.document.getIn(path) ?? null);
  }

  /** The line of the part, or else of the nearest part around it. */
  private lineOf(path: YamlPath): number {
    for (let length = path.length; length > 0; length--) {
      const parent: unknown = this.document.getIn(path.slice(0, length - 1), true);
      const node: unknown = isMap(parent)
        ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path[length - 1])?.key
        : this.document.getIn(path.slice(0, length), true);
      if (isNode(node) && node.range) {
        return this.lines.linePos(node.range[0]).line;
      }
    }
    return 1;
  }
}

/** Keys are compared as text, since `1` and `'1'` become one setting. */
function repeatedKeyIn(document: Document): Scalar | undefined {
  let repeated: Scalar | undefined;
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<string>();
      for (const key of items.map((item) => item.key).filter(isScalar)) {
        const name = String(key.value);
        if (seen.has(name)) {
          repeated = key;
          return visit.BREAK;
        }
        seen.add(name);
      }
      return undefined;
    },
  });
  return repeated;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: 'a set of "key: value" settings',
  array: 'a list',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
};

/** A part that fits no form of a union has errors for every form. The union's `description` says it better. */
function unionAround(
  { schemaPath, instancePath }: TLocalizedValidationError,
  schema: TSchema,
): { path: string[]; forms: string } | undefined {
  const pointer = schemaPath.slice('#'.length).replace(/\/anyOf\/.*/, '');
  const forms = Value.Pointer.Get(schema, `${pointer}/description`);
  const depth = pointer.match(/\/items|\/(?:properties|patternProperties)\/[^/]*/g)?.length;
  return typeof forms === 'string' ? { path: stepsOf(instancePath).slice(0, depth), forms } : undefined;
}

function stepsOf(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function subjectOf(path: readonly string[]): string {
  const last = path.at(-1);
  if (last === undefined) {
    return 'the file';
  }
  return /^\d+$/.test(last) ? `entry ${Number(last) + 1} of "${path.at(-2) ?? ''}"` : `"${last}"`;
}

function shorten(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}
