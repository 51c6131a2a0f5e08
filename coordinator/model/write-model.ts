import { isDeepStrictEqual } from 'node:util';
import { Document, isSeq, visit } from 'yaml';
import { BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import { writeBlocker } from './blocking/write-blocker.js';
import type { AttributeColumns, ColumnSource } from './column-source.js';
import { writeLearned } from './learned/write-learned.js';
import { MODEL_VERSION } from './model-schema.js';
import { isFellegiSunter, matcherOf, type ModelDefinition } from './model.js';
import { writeRules } from './rules/write-rules.js';
import { writeWeighted } from './weighted/write-weighted.js';
import { annotateWeights, writeFellegiSunter } from './fellegi-sunter/write-fellegi-sunter.js';

/** The text of a model file from which `parseDraft` reads this very definition. `heading` becomes a comment. */
export function writeModel(definition: ModelDefinition, heading: readonly string[]): string {
  const columns = Object.entries(definition.columns).flatMap(([name, own]) => writeColumns(name, own));
  const document = new Document(
    {
      version: MODEL_VERSION,
      ...writeEntity(definition),
      ...(columns.length > 0 && { columns: Object.fromEntries(columns) }),
      ...writeBlocker(definition),
      matcher: matcherOf(definition),
      ...writeMatcher(definition),
    },
    { aliasDuplicateObjects: false },
  );
  document.commentBefore = heading.map((line) => ` ${line.replace(/\p{Cc}/gu, ' ')}`).join('\n');
  putOnOneLineEach(document);
  if (isFellegiSunter(definition)) {
    annotateWeights(document, definition);
  }
  return document.toString({ lineWidth: 0 });
}

function writeMatcher(definition: ModelDefinition): object {
  switch (definition.kind) {
    case undefined:
    case 'fellegi-sunter':
      return writeFellegiSunter(definition);
    case 'learned':
      return writeLearned(definition);
    case 'rules':
      return writeRules(definition);
    case 'weighted-similarities':
      return writeWeighted(definition);
  }
}

function writeEntity({ entity }: ModelDefinition): object {
  const builtIn = BUILT_IN_ENTITIES.get(entity.name)?.attributes;
  // A site may add attributes to a built-in type, and a model for it must still say which type it is for.
  const isExtended = builtIn?.every(({ name }, index) => entity.attributes[index]?.name === name) === true;
  const own = entity.attributes.filter(
    (attribute, index) => !isExtended || !isDeepStrictEqual(attribute, builtIn[index]),
  );
  return {
    ...(isExtended && { entity: entity.name }),
    ...(own.length > 0 && { attributes: Object.fromEntries(own.map(({ name, ...rest }) => [name, rest])) }),
  };
}

function writeColumns(name: string, { left, right }: AttributeColumns): [string, object][] {
  const written = (sources: readonly ColumnSource[]): unknown =>
    sources.length === 1 ? sources[0] : sources;
  return written(left) === name && written(right) === name
    ? []
    : [[name, { left: written(left), right: written(right) }]];
}

/** An attribute, its columns and a level each read best as a single line. */
function putOnOneLineEach(document: Document): void {
  const BLOCKS =
    /^(attributes|columns|blocker(\.keep)?|comparisons(\.levels)?|features|tables|rank|missing|rules(\.and|\.or)?|terms)?$/;
  visit(document, {
    Collection(_, node, path) {
      const keys = path.flatMap((step) => ('key' in step ? String(step.key) : []));
      const isEntry = /^(keep|levels|features|and|or|terms)$/.test(keys.at(-1) ?? '') && !isSeq(node);
      node.flow = isEntry || !BLOCKS.test(keys.join('.'));
      return node.flow ? visit.SKIP : undefined;
    },
  });
}
