import { at } from '../../../core/collections/at.js';
import { normalise } from '../../../core/values/normalise.js';
import type { MappedAttribute } from '../dataset.js';
import type { Origin, Rule } from '../rule.js';
import { allowedBy } from './allowed-values.js';
import { textsAt } from './cell-values.js';
import { type AttributeAccess, Conditions } from './conditions.js';
import type { Entity, Getter } from './entity.js';
import { compileExpression, type Expression, type Outcome } from './expression.js';
import type { Field, Reader, Scope } from './scope.js';
import { Unmappable } from './unmappable.js';
import { valueSteps } from './value-steps.js';

type Texts = Getter<readonly string[]>;

/** Gives an entity's attributes their values. Each is worked out once, when a filter or the record wants it. */
export class AttributeMapper implements AttributeAccess {
  /** Those that something fills. A filter on another would quietly see nothing, so it is an error. */
  readonly attributes: readonly MappedAttribute[];
  readonly conditions: Conditions;
  private readonly getters: readonly Texts[];
  private readonly bound = new Map<MappedAttribute, Texts | 'binding'>();
  private readonly expressions = new Map<string, { expression: Expression; fields: Field[] }>();

  constructor(
    private readonly all: readonly MappedAttribute[],
    private readonly scope: Scope,
  ) {
    this.attributes = all.filter(
      ({ byDefault, columns }) => byDefault !== true || columns.some((name) => scope.has(name)),
    );
    this.conditions = new Conditions(scope, this);
    this.getters = all.map((attribute) =>
      this.attributes.includes(attribute) ? this.textsOf(attribute, readerOf(attribute)) : () => [],
    );
  }

  get hasExpressions(): boolean {
    return this.expressions.size > 0;
  }

  /** For each attribute, the positions of its cells, if their texts are all that any attribute needs. */
  plainCells(): number[][] | undefined {
    const cells = this.all.map((attribute) => {
      if (attribute.rules !== undefined || attribute.allowed !== undefined) {
        return [undefined];
      }
      const columns = this.attributes.includes(attribute) ? attribute.columns : [];
      return columns.map((name) => this.scope.plainCell(name, readerOf(attribute)));
    });
    return cells.every((own): own is number[] => !own.includes(undefined)) ? cells : undefined;
  }

  /**
   * JSONata is asynchronous and nothing else is, so every expression runs first. One that fails is a fault only
   * if its rule then applies.
   */
  async evaluateExpressions(entity: Entity): Promise<void> {
    const outcomes = new Map<Expression, Outcome>();
    for (const { expression, fields } of this.expressions.values()) {
      const row = Object.fromEntries(fields.map(({ name, get }) => [name, get(entity)]));
      outcomes.set(expression, await expression.evaluate(row));
    }
    entity.outcomes = outcomes;
  }

  /** Throws `Unmappable`. */
  map(entity: Entity): (readonly string[])[] {
    return this.getters.map((get) => get(entity));
  }

  textsOf(attribute: MappedAttribute, reader: Reader): Texts {
    const known = this.bound.get(attribute);
    if (known === 'binding') {
      this.scope.report(
        reader.place,
        `${reader.subject} has a filter on attribute "${attribute.name}", and so depends on itself. ` +
          'Filter on a column, or on "value" in "drop" and "cleanse".',
      );
      return () => [];
    }
    if (known !== undefined) {
      return known;
    }
    this.bound.set(attribute, 'binding');
    const number = this.all.indexOf(attribute);
    const fill = this.bindAttribute(attribute);
    const texts: Texts = (entity) => (entity.texts[number] ??= fill(entity));
    this.bound.set(attribute, texts);
    return texts;
  }

  private bindAttribute(attribute: MappedAttribute): Texts {
    const reader = readerOf(attribute);
    const fill =
      attribute.rules === undefined
        ? this.bindOrigin({ kind: 'columns', columns: attribute.columns }, reader)
        : this.bindRules(attribute, attribute.rules);
    const isSimple = attribute.repeated === false;
    for (const name of attribute.columns.filter((column) => isSimple && this.scope.isArray(column))) {
      this.scope.report(
        reader.place,
        `${reader.subject} is not repeated, and column "${name}" is an array. Pick one element with an "expression".`,
      );
    }
    const isAllowed = allowedBy(attribute, attribute.dateOrder);
    return (entity) => {
      const texts = fill(entity);
      if (isSimple && texts.length > 1 && distinctValuesIn(attribute, texts) > 1) {
        throw new Unmappable(`${reader.subject} got several values, and is not repeated`);
      }
      if (!texts.every(isAllowed)) {
        throw new Unmappable(`${reader.subject} got a value that its entity type does not allow`);
      }
      return texts;
    };
  }

  private bindRules(attribute: MappedAttribute, rules: readonly Rule[]): Texts {
    const { place, subject } = readerOf(attribute);
    const isMissing = (text: string): boolean =>
      normalise(attribute, text, attribute.dateOrder).kind === 'missing';
    const bound = rules.map((rule) => {
      const reader = { place: rule.place ?? place, subject };
      return {
        rule,
        origin: this.bindOrigin(rule.origin, reader),
        applies: this.conditions.onEntity(rule.when, reader),
        refine: valueSteps(rule, (filter) => this.conditions.onValue(filter, reader)),
      };
    });
    return (entity) => {
      let texts: readonly string[] = [];
      for (const { rule, origin, applies, refine } of bound) {
        const hasTurn = rule.append === true || texts.every(isMissing);
        if (hasTurn && (rule.part === undefined || rule.part === entity.part?.name) && applies(entity)) {
          texts = texts.concat(refine(origin(entity), entity));
        }
      }
      return texts;
    };
  }

  private bindOrigin(origin: Origin, reader: Reader): Texts {
    switch (origin.kind) {
      case 'constant':
        return () => [origin.text];
      case 'expression':
        return this.bindExpression(origin.text, reader);
      case 'columns': {
        const getters = origin.columns.map((name) => this.scope.texts(name, reader));
        return getters.length === 1 ? at(getters, 0) : (entity) => getters.flatMap((get) => get(entity));
      }
    }
  }

  private bindExpression(text: string, reader: Reader): Texts {
    const expression = this.expressions.get(text)?.expression ?? compileExpression(text);
    const fields = expression.names.flatMap((name) => {
      const field = this.scope.field(name, reader);
      if (field === undefined) {
        this.scope.reportUnknown(name, reader);
      }
      return field ?? [];
    });
    this.expressions.set(text, { expression, fields });

    const subject = `the expression of ${reader.subject}`;
    return ({ outcomes }) => {
      const outcome = outcomes?.get(expression) ?? { problem: 'did not run' };
      if ('problem' in outcome) {
        throw new Unmappable(`${subject} ${outcome.problem}`);
      }
      return textsAt(outcome.value, [], reader.subject);
    };
  }
}

function distinctValuesIn(attribute: MappedAttribute, texts: readonly string[]): number {
  const readings = texts.map((text) => normalise(attribute, text, attribute.dateOrder));
  return new Set(readings.flatMap((reading) => (reading.kind === 'value' ? reading.value : []))).size;
}

function readerOf({ name, place }: MappedAttribute): Reader {
  return { place, subject: `attribute "${name}"` };
}
