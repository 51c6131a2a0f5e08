import { isDeepStrictEqual } from 'node:util';
import { Document, isSeq, visit } from 'yaml';
import { at } from '../../core/collections/at.js';
import { BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import type { AttributeColumns, ColumnSource } from './column-source.js';
import { type Condition, describeLevel } from './comparison.js';
import type { Chances, ModelDefinition, WeighedComparison } from './definition.js';
import { MODEL_VERSION, type WrittenCondition } from './model-schema.js';
import { writeComparator } from '../../core/comparators/written-comparator.js';

/** The text of a model file from which `parseDraft` reads this very definition. `heading` becomes a comment. */
export function writeModel(definition: ModelDefinition, heading: readonly string[]): string {
  const { comparisons, prior, thresholds } = definition;
  const columns = Object.entries(definition.columns).flatMap(([name, own]) => writeColumns(name, own));
  const document = new Document(
    {
      version: MODEL_VERSION,
      ...writeEntity(definition),
      ...(columns.length > 0 && { columns: Object.fromEntries(columns) }),
      matcher: 'fellegi-sunter',
      prior,
      ...(definition.scalesToSite && { u: 'site' }),
      thresholds,
      comparisons: comparisons.map((_, index) => writeComparison(comparisons, index)),
    },
    { aliasDuplicateObjects: false },
  );
  document.commentBefore = heading.map((line) => ` ${line.replace(/\p{Cc}/gu, ' ')}`).join('\n');
  putOnOneLineEach(document);
  comparisons.forEach(({ chances }, index) => {
    const levels = document.getIn(['comparisons', index, 'levels']);
    visit(isSeq(levels) ? levels : null, {
      Map(level, node) {
        const { together, ...apart } = at(chances, Number(level));
        node.comment = ` ${bitsOf(apart)} bits${together ? `, or ${bitsOf(together)} together` : ''}`;
        return visit.SKIP;
      },
    });
  });
  return document.toString({ lineWidth: 0 });
}

function writeEntity({ entity }: ModelDefinition): object {
  if (isDeepStrictEqual(entity, BUILT_IN_ENTITIES.get(entity.name))) {
    return { entity: entity.name };
  }
  return { attributes: Object.fromEntries(entity.attributes.map(({ name, ...rest }) => [name, rest])) };
}

function writeColumns(name: string, { left, right }: AttributeColumns): [string, object][] {
  const written = (sources: readonly ColumnSource[]): unknown =>
    sources.length === 1 ? sources[0] : sources;
  return written(left) === name && written(right) === name
    ? []
    : [[name, { left: written(left), right: written(right) }]];
}

function writeComparison(comparisons: readonly WeighedComparison[], index: number): object {
  const { name, attributes, conditions, labels, frequencyLevel, chances, travelsWith, agreeing } = at(
    comparisons,
    index,
  );
  const isCompanion = comparisons.some((other) => other.travelsWith.flat().includes(index));
  const groups = travelsWith.map((group) => group.map((other) => at(comparisons, other).name));
  return {
    ...(name !== attributes.join(', ') && { name }),
    ...(attributes.length === 1 ? { attribute: attributes[0] } : { attributes }),
    ...(frequencyLevel !== undefined && { termFrequency: true }),
    ...(travelsWith.length > 0 && {
      travelsWith: groups.map((group) => (group.length === 1 ? group[0] : group)),
    }),
    ...(isCompanion && { agreeing }),
    levels: chances.map((own, level) => {
      const condition = conditions[level];
      return {
        ...(labels[level] !== describeLevel(condition, attributes) && { label: labels[level] }),
        ...(condition && writeCondition(condition, attributes)),
        ...own,
      };
    }),
  };
}

function writeCondition(condition: Condition, own: readonly string[]): WrittenCondition {
  switch (condition.kind) {
    case 'compare': {
      const { attribute, against, comparator } = condition;
      return {
        ...writeComparator(comparator),
        ...((own.length > 1 || own[0] !== attribute) && { attribute }),
        ...(against !== attribute && { against }),
      };
    }
    case 'swapped':
      return { ...writeComparator(condition.comparator), swapped: [...condition.attributes] };
    case 'one-value':
      return { oneValue: [...condition.attributes] };
    case 'all':
    case 'any': {
      const [first] = condition.conditions;
      // Reading makes a list of a comparator that names no attribute, and that list may lie too deep to write.
      const isOfEvery = (part: Condition, index: number): boolean =>
        first?.kind === 'compare' &&
        isDeepStrictEqual(part, { ...first, attribute: own[index], against: own[index] });
      if (
        first?.kind === 'compare' &&
        condition.kind === 'all' &&
        own.length > 1 &&
        condition.conditions.length === own.length &&
        condition.conditions.every(isOfEvery)
      ) {
        return writeComparator(first.comparator);
      }
      return { [condition.kind]: condition.conditions.map((part) => writeCondition(part, own)) };
    }
  }
}

/** An attribute, its columns and a level each read best as a single line. */
function putOnOneLineEach(document: Document): void {
  const BLOCKS = /^(attributes|columns|comparisons(\.levels)?)?$/;
  visit(document, {
    Collection(_, node, path) {
      const keys = path.flatMap((step) => ('key' in step ? String(step.key) : []));
      const isLevel = keys.at(-1) === 'levels' && !isSeq(node);
      node.flow = isLevel || !BLOCKS.test(keys.join('.'));
      return node.flow ? visit.SKIP : undefined;
    },
  });
}

function bitsOf({ m, u }: Chances): string {
  const bits = Math.log2(m / u);
  return `${bits >= 0 ? '+' : ''}${bits.toFixed(1)}`;
}
