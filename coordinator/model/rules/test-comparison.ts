/** A rule's test as a comparison, whose first level is that the test passes. */
import { describeComparator } from '../../../core/comparators/comparator.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';
import { compare, type Comparison, type LevelCondition, type Side } from '../comparison.js';
import type { Constraint, PairTest, RulesDefinition, Test } from './definition.js';
import { FUZZY_COMPARATORS } from './fuzzy.js';

const MOST_VALUES_SHOWN = 3;

const all = (...conditions: LevelCondition[]): LevelCondition => ({ kind: 'all', conditions });
const any = (...conditions: LevelCondition[]): LevelCondition => ({ kind: 'any', conditions });
const not = (condition: LevelCondition): LevelCondition => ({ kind: 'not', condition });

interface Meaning {
  readonly condition: LevelCondition;
  /** What to say if the condition holds, and if it does not. */
  readonly labels: readonly [string, string];
  /** Where this fails too, the level is called missing. */
  readonly applies: LevelCondition;
}

export function comparisonOf(
  test: Test,
  isNegated: boolean,
  definition: RulesDefinition,
): Comparison<LevelCondition> {
  const { condition, labels, applies } =
    'subject' in test ? constraintMeaning(test, definition) : pairMeaning(test, definition);
  const subject = 'subject' in test ? test.subject : test;
  const attributes = 'attribute' in subject ? [subject.attribute] : [];
  const [ifSo, ifNot] = labels;
  return {
    name: attributes[0] ?? 'source',
    attributes,
    conditions: isNegated ? [not(condition), all()] : [condition, applies],
    labels: isNegated ? [negated(test, labels), ifSo, 'missing'] : [ifSo, ifNot, 'missing'],
    frequencyLevel: undefined,
  };
}

/** A missing value fails these two tests, so it passes their opposites. */
function negated({ kind }: Test, [, ifNot]: Meaning['labels']): string {
  return kind === 'exact' || kind === 'fuzzy' ? `${ifNot} or missing` : ifNot;
}

function pairMeaning({ kind, attribute: name, comparator }: PairTest, definition: RulesDefinition): Meaning {
  const ours = hasValue('enquiry', name, definition);
  const theirs = hasValue('record', name, definition);
  const applies = all(ours, theirs);
  // An agreement shows that both have a value, so a site need not be asked that.
  const agreeing = (condition: LevelCondition): LevelCondition =>
    all(condition, not(isListed('enquiry', name, definition)), not(isListed('record', name, definition)));
  const equal = compare(name, { kind: 'exact' });
  const exact = agreeing(equal);
  const exactOrAllNull = any(exact, all(not(ours), not(theirs)));

  switch (kind) {
    case 'exact':
      return { condition: exact, labels: ['exact', 'different'], applies };
    case 'exactOrNull':
      return { condition: any(exact, not(applies)), labels: ['exact or missing', 'different'], applies };
    case 'exactOrAllNull':
      return { condition: exactOrAllNull, labels: ['exact or both missing', 'not the same'], applies };
    case 'notExact':
      return { condition: not(exactOrAllNull), labels: ['not the same', 'exact or both missing'], applies };
    case 'fuzzy': {
      if (comparator !== undefined) {
        const label = describeComparator(comparator);
        return { condition: agreeing(compare(name, comparator)), labels: [label, `not: ${label}`], applies };
      }
      const usual = FUZZY_COMPARATORS[attributeNamed(name, definition).type].map((one) => compare(name, one));
      return { condition: agreeing(any(equal, ...usual)), labels: ['similar', 'not similar'], applies };
    }
  }
}

function constraintMeaning({ kind, values, subject }: Constraint, definition: RulesDefinition): Meaning {
  const listed = values.length > MOST_VALUES_SHOWN ? `one of ${values.length} values` : values.join(' or ');
  const [passing, failing] = kind === 'notEquals' ? ['is not', 'is'] : ['is', 'is not'];
  const meaning = (holders: readonly LevelCondition[], every: string, some = every): Meaning => ({
    condition: all(...(kind === 'notEquals' ? holders.map(not) : holders)),
    labels: [`${every} ${passing} ${listed}`, `${some} ${failing} ${listed}`],
    applies: all(),
  });
  if ('source' in subject) {
    return meaning([{ kind: 'origin', part: subject.source, names: values }], subject.source);
  }

  const { attribute, side } = subject;
  const normalised = normalisedValues(attribute, values, definition);
  const holds = (own: Side): LevelCondition =>
    all(
      { kind: 'holds', side: own, attribute, values: normalised },
      not(isListed(own, attribute, definition)),
    );
  return side === 'both'
    ? meaning([holds('enquiry'), holds('record')], 'each', 'at least one')
    : meaning([holds(side)], `the ${side}'s`);
}

function hasValue(side: Side, attribute: string, definition: RulesDefinition): LevelCondition {
  return all({ kind: 'holds', side, attribute }, not(isListed(side, attribute, definition)));
}

/** That side holds one of the values that make the attribute count as missing. */
function isListed(side: Side, attribute: string, definition: RulesDefinition): LevelCondition {
  const values = normalisedValues(attribute, definition.missing.get(attribute) ?? [], definition);
  return { kind: 'holds', side, attribute, values };
}

function normalisedValues(name: string, written: readonly string[], definition: RulesDefinition): string[] {
  return written.flatMap((text) => {
    const reading = normalise(attributeNamed(name, definition), text);
    return reading.kind === 'value' ? [reading.value] : [];
  });
}

function attributeNamed(name: string, { entity }: RulesDefinition): Attribute {
  const attribute = entity.attributes.find((one) => one.name === name);
  if (attribute === undefined) {
    throw new Error(`A rule tests "${name}", which its entity type lacks.`);
  }
  return attribute;
}
