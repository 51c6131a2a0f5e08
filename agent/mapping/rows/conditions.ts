import {
  compileFilter,
  groupsIn,
  parseFilter,
  problemWithFilter,
  splitPathsIn,
} from '../../../core/filters/filter.js';
import { normalise } from '../../../core/values/normalise.js';
import type { MappedAttribute } from '../dataset.js';
import type { Entity, Getter } from './entity.js';
import type { Reader, Scope } from './scope.js';

/** What the filters of `drop` and of a cleansing step call the value in hand. */
const VALUE = 'value';

export type Condition = (entity: Entity, value?: string) => boolean;

/** The attributes that a filter may name. */
export interface AttributeAccess {
  readonly attributes: readonly MappedAttribute[];
  textsOf(attribute: MappedAttribute, reader: Reader): Getter<readonly string[]>;
}

/** A column or an attribute, and where a filter looks for it. */
interface Named {
  readonly steps: readonly string[];
  readonly get: Getter<unknown>;
}

/** Binds filters to the columns and attributes that they name. */
export class Conditions {
  constructor(
    private readonly scope: Scope,
    private readonly access: AttributeAccess,
  ) {}

  onEntity(text: string | undefined, reader: Reader): Condition {
    return this.bind(text, reader, false);
  }

  onValue(text: string | undefined, reader: Reader): Condition {
    return this.bind(text, reader, true);
  }

  private bind(text: string | undefined, reader: Reader, hasValue: boolean): Condition {
    if (text === undefined) {
      return () => true;
    }
    const problem = problemWithFilter(text);
    if (problem !== undefined) {
      this.scope.report(reader.place, `${reader.subject}: ${problem}`);
      return () => false;
    }

    const filter = parseFilter(text);
    // Mapped attributes are flat lists, in which the condition would hold too often and show hidden rows.
    const flat = groupsIn(filter).find((group) => this.scope.field(group.join('.'), reader) === undefined);
    if (flat !== undefined) {
      this.scope.report(
        reader.place,
        `${reader.subject}: inSameAttributeValue needs a JSON column, and "${flat.join('.')}" is not one. Name the column that it comes from.`,
      );
    }
    const holds = compileFilter(filter);
    const paths = splitPathsIn(filter).filter((path) => !hasValue || path.join('.') !== VALUE);
    const named = paths.flatMap((path) => this.namedBy(path, reader));
    const nested = [...new Map(named.map((one) => [JSON.stringify(one.steps), one])).values()];
    return (entity, value) => {
      const document: Branch = {};
      for (const { steps, get } of nested) {
        plant(document, steps, get(entity));
      }
      if (hasValue) {
        document[VALUE] = value;
      }
      return holds(document);
    };
  }

  private namedBy(path: readonly string[], reader: Reader): Named[] {
    const dotted = path.join('.');
    const field = this.scope.field(dotted, reader);
    // A name with dots in it may be written as one quoted step, or as several.
    const length = path.findIndex((_, last) => path.slice(0, last + 1).join('.') === field?.name) + 1;
    if (field !== undefined && length > 0) {
      return [{ steps: path.slice(0, length), get: field.get }];
    }

    const { attributes } = this.access;
    const named = attributes.filter(({ name }) => name === dotted || name.startsWith(`${dotted}.`));
    if (named.length === 0) {
      this.scope.reportUnknown(
        dotted,
        reader,
        attributes.map(({ name }) => name),
      );
    }
    return named.map((attribute) => {
      const texts = this.access.textsOf(attribute, reader);
      return {
        steps: [...path, ...attribute.name.slice(dotted.length).split('.').slice(1)],
        get: (entity) => texts(entity).flatMap((text) => seenAs(attribute, text)),
      };
    });
  }
}

/** A placeholder must not satisfy `exists`, and 01/02/1980 would not sort as a date. */
function seenAs(attribute: MappedAttribute, text: string): string[] {
  const reading = normalise(attribute, text, attribute.dateOrder);
  if (reading.kind === 'missing') {
    return [];
  }
  return [reading.kind === 'value' && attribute.type === 'date' ? reading.value : text];
}

type Branch = Record<string, unknown>;

function plant(branch: Branch, [step = '', ...rest]: readonly string[], value: unknown): void {
  if (rest.length === 0) {
    branch[step] = value;
    return;
  }
  const present = branch[step];
  // A copy, because what is there may be a parsed cell that other filters share.
  const inner: Branch = typeof present === 'object' ? { ...present } : {};
  plant(inner, rest, value);
  branch[step] = inner;
}
