import { type ColumnChoices, type ColumnPlan } from '../../coordinator/link/columns/column-plan.js';
import { planColumns } from '../../coordinator/link/columns/plan.js';
import { openSides, surveySides } from '../../coordinator/link/columns/sides.js';
import type { ValueOptions } from '../../coordinator/link/columns/survey.js';
import { countsAt, measureFullTransfer } from '../../coordinator/enquiry/enquire.js';
import { Ledger, normalisedOverhead, totalBytes } from '../../coordinator/enquiry/ledger.js';
import type { StrategyName } from '../../coordinator/enquiry/strategies/strategies.js';
import { describeOrigin } from '../../coordinator/link/describe-model.js';
import { linkRows, type LinkTotals } from '../../coordinator/link/link-rows.js';
import type { Link } from '../../coordinator/link/links.js';
import { gatherContent } from '../../coordinator/link/page/gather-content.js';
import { LinkSampler } from '../../coordinator/link/page/link-sampler.js';
import type { RunCost } from '../../coordinator/link/page/page-content.js';
import { renderPage } from '../../coordinator/link/page/render-page.js';
import {
  type GroupColumns,
  readGroups,
  withoutGroupColumns,
  withoutLeftIds,
} from '../../coordinator/link/groups/read-groups.js';
import {
  type SettledModel,
  settleModel,
  type TrainingOptions,
  wantedBy,
} from '../../coordinator/link/settle-model.js';
import type { Side } from '../../coordinator/model/column-source.js';
import { modelOf } from '../../coordinator/model/model.js';
import type { Draft } from '../../coordinator/model/parse-model.js';
import { writeModel } from '../../coordinator/model/write-model.js';
import { SiteClient } from '../../coordinator/federation/client/site-client.js';
import { withCleanup } from '../../core/runtime/cleanup.js';
import type { TableSource } from '../../core/tables/record-table.js';
import type { TableOptions } from '../../core/tables/table.js';
import { FILE_SITE_TIMEOUT_MS, startFileSite } from '../local/file-site.js';

type Write = (text: string) => Promise<void>;

export interface LinkFilesOptions {
  readonly left: TableSource;
  readonly right: TableSource;
  /** Without one, a model is learned. */
  readonly draft: Draft | undefined;
  readonly training: TrainingOptions;
  readonly strategy: StrategyName;
  readonly columns: ColumnChoices;
  readonly formats: Readonly<Record<Side, TableOptions>>;
  readonly values: ValueOptions;
  readonly oneToOne: boolean;
  readonly groups?: GroupColumns | undefined;
  readonly dataDirectory: string | undefined;
  /** Whether to measure one full transfer too, which takes as long as making one. */
  readonly measureBaseline: boolean;
  readonly write: Write;
  readonly writeModel: Write | undefined;
  readonly writePage: Write | undefined;
  readonly warn: (message: string) => void;
  readonly onPlanned: (plan: ColumnPlan) => void;
  readonly onModel: (model: SettledModel) => void;
  readonly onLink?: ((link: Link) => void) | undefined;
  readonly onProgress: (stage: string, done: number, total: number) => void;
}

/** What `--report` writes. */
export interface LinkReport extends RunCost {
  readonly tooLittleEvidence: number;
  readonly normalisedOverhead: number | undefined;
  readonly reusedSite: boolean;
  readonly training: SettledModel['training'];
}

/** Links two files the way two organisations would: RIGHT becomes a site, and each row of LEFT an enquiry. */
export async function linkFiles(options: LinkFilesOptions): Promise<LinkReport> {
  const { draft, strategy, dataDirectory, warn, onProgress } = options;
  const started = performance.now();
  const tables = await openSides(options, options.formats);
  const { groups } = options;
  const choices = groups ? withoutGroupColumns(tables.left, options.columns, groups) : options.columns;
  const grouped = groups && (await readGroups(tables.left, groups));
  const planned = await planColumns(tables, choices, draft && wantedBy(draft));
  const plan = groups ? withoutLeftIds(planned) : planned;
  options.onPlanned(plan);
  const { files } = await surveySides(tables, plan, options.values, warn);
  const { left, right } = files;

  const surveyed = performance.now();
  const settled = await settleModel(draft, plan, files, options.training);
  const trainingMs = settled.training === undefined ? 0 : performance.now() - surveyed;
  options.onModel(settled);
  await options.writeModel?.(writeModel(settled.definition, [describeOrigin(settled)]));
  const model = modelOf(settled.definition);

  return withCleanup(async (cleanup) => {
    const { address, reused } = await startFileSite(
      right,
      { model, dataDirectory, log: warn, onProgress: (stage, rows) => onProgress(stage, rows, right.rows) },
      cleanup,
    );
    const site = new SiteClient(address);
    cleanup.add(() => site.close());
    const loaded = performance.now();

    const ledger = new Ledger();
    const sampler = new LinkSampler();
    const enquiry = { model, strategy, timeoutMs: FILE_SITE_TIMEOUT_MS };
    const progress = (enquiries: number): void => onProgress('Linking', enquiries, left.rows);
    const grouping = grouped && { rows: grouped, thresholds: settled.definition.thresholds };
    const onLink = (link: Link): void => {
      sampler.add(link);
      options.onLink?.(link);
    };
    progress(0);
    const totals = await linkRows(
      site,
      left,
      { ...options, ...enquiry, grouping, onLink, onProgress: progress },
      ledger,
    );
    await site.streamsEnded();
    const bytes = site.wireBytes;
    const enquired = performance.now();
    warnOfTooLittleEvidence(totals, left.path, warn);

    const fullTransferBytes = options.measureBaseline
      ? totalBytes(await measureFullTransfer(site, enquiry))
      : undefined;
    const report: LinkReport = {
      strategy,
      enquiries: left.rows,
      remoteRows: right.rows,
      matches: totals.matches,
      possibles: totals.possibles,
      tooLittleEvidence: totals.tooLittleEvidence.rows,
      roundTrips: ledger.roundTrips,
      scans: ledger.scans,
      bytes,
      messageBytes: Object.fromEntries(ledger.messageBytes),
      fullTransferBytes,
      normalisedOverhead:
        fullTransferBytes && normalisedOverhead(totalBytes(bytes), left.rows, fullTransferBytes),
      disclosed: ledger.disclosed,
      reusedSite: reused,
      training: settled.training,
      seconds: {
        load: seconds(loaded - started - trainingMs),
        train: seconds(trainingMs),
        enquire: seconds(enquired - loaded),
      },
    };
    if (options.writePage !== undefined) {
      const run = { plan, files, model: settled, site: await countsAt(site, enquiry), sampler, cost: report };
      await options.writePage(renderPage(await gatherContent(run)));
    }
    return report;
  });
}

function warnOfTooLittleEvidence(
  { tooLittleEvidence: { rows, firstLine } }: LinkTotals,
  path: string,
  warn: LinkFilesOptions['warn'],
): void {
  if (firstLine !== undefined) {
    const others = rows > 1 ? `, like ${rows - 1} more` : '';
    warn(
      `${path}:${firstLine}: this row has too little to reach the threshold even against a record that ` +
        `agreed in everything${others}. Give it more values, or lower the model's "possible" threshold.`,
    );
  }
}

function seconds(milliseconds: number): number {
  return Math.round(milliseconds) / 1000;
}
