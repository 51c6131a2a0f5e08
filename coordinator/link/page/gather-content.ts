import { probabilityAt } from '../../model/odds.js';
import type { ColumnPlan } from '../columns/column-plan.js';
import { describeSources } from '../columns/describe.js';
import type { SurveyedFile } from '../columns/survey.js';
import type { Side } from '../../model/column-source.js';
import type { SiteCounts } from '../../model/matcher.js';
import { isFellegiSunter, matcherOf, modelOf } from '../../model/model.js';
import { chancesAt, priorAt } from '../../model/fellegi-sunter/site-chances.js';
import { describeCompanions, describeOrigin } from '../describe-model.js';
import { writtenValues } from '../file-records.js';
import type { SettledModel } from '../settle-model.js';
import type { LinkSampler } from './link-sampler.js';
import type { ModelSummary, PageContent, RunCost, SamplePair } from './page-content.js';

export interface FinishedRun {
  readonly plan: ColumnPlan;
  readonly files: Readonly<Record<Side, SurveyedFile>>;
  readonly model: SettledModel;
  readonly site: SiteCounts;
  readonly sampler: LinkSampler;
  readonly cost: RunCost;
}

/** The samples' values are read from the files, so that showing them adds nothing to what crossed the wire. */
export async function gatherContent({
  plan,
  files,
  model,
  site,
  sampler,
  cost,
}: FinishedRun): Promise<PageContent> {
  const links = sampler.samples();
  const left = await recordsWith(new Set(links.map((link) => link.spellingId ?? link.leftId)), files.left);
  const right = await recordsWith(new Set(links.map(({ rightId }) => rightId)), files.right);
  return {
    files: { left: files.left.path, right: files.right.path },
    columns: plan.attributes.map(({ attribute, columns }) => ({
      attribute: attribute.name,
      type: attribute.type,
      left: describeSources(columns.left),
      right: describeSources(columns.right),
    })),
    model: summaryOf(model, site),
    histogram: sampler.histogram(),
    samples: links.map((link) => ({
      ...link,
      left: left.get(link.spellingId ?? link.leftId) ?? {},
      right: right.get(link.rightId) ?? {},
    })),
    cost,
  };
}

async function recordsWith(
  ids: ReadonlySet<string>,
  file: SurveyedFile,
): Promise<Map<string, SamplePair['left']>> {
  const found = new Map<string, SamplePair['left']>();
  for await (const records of file.records()) {
    records
      .filter(({ id }) => ids.has(id))
      .forEach((record) => found.set(record.id, writtenValues(file, record)));
  }
  return found;
}

function summaryOf(model: SettledModel, site: SiteCounts): ModelSummary {
  const { definition } = model;
  if (!isFellegiSunter(definition)) {
    const { start, possible, match } = modelOf(definition).matcher.scaleAt(site);
    const chanceOf = (bits: number): number => Number(probabilityAt(bits).toPrecision(12));
    return {
      origin: `The matcher is ${matcherOf(definition)}, so a level has no one weight. Each pair below shows what its attributes added.`,
      prior: chanceOf(start),
      thresholds: { possible: chanceOf(possible), match: chanceOf(match) },
      comparisons: [],
    };
  }
  return {
    origin: describeOrigin(model),
    prior: priorAt(definition, site),
    thresholds: definition.thresholds,
    comparisons: definition.comparisons.map((comparison) => ({
      name: comparison.name,
      travelsWith: describeCompanions(definition, comparison),
      levels: chancesAt(comparison, site).map((chances, level) => ({
        ...chances,
        label: comparison.labels[level] ?? '',
        termFrequency: level === comparison.frequencyLevel,
      })),
    })),
  };
}
