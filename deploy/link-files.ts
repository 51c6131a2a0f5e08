import { measureFullTransfer } from '../coordinator/enquiry/enquire.js';
import {
  type Bytes,
  type Disclosures,
  Ledger,
  normalisedOverhead,
  type StepKind,
  totalBytes,
} from '../coordinator/enquiry/ledger.js';
import type { StrategyName } from '../coordinator/enquiry/strategies/strategies.js';
import { chooseColumns, type ColumnChoices } from '../coordinator/link/columns.js';
import { linkRows, type LinkTotals } from '../coordinator/link/link-rows.js';
import { surveyFile } from '../coordinator/link/survey.js';
import type { Model } from '../coordinator/model/model.js';
import { SiteClient } from '../coordinator/site/site-client.js';
import { withCleanup } from '../core/runtime/cleanup.js';
import { openTable } from '../core/tables/open-table.js';
import type { TableOptions } from '../core/tables/table.js';
import type { DateOrder } from '../core/values/date.js';
import { FILE_SITE_TIMEOUT_MS, startFileSite } from './file-site.js';

export interface LinkFilesOptions {
  readonly left: string;
  readonly right: string;
  readonly model: Model;
  readonly strategy: StrategyName;
  readonly columns: ColumnChoices;
  readonly format: TableOptions;
  readonly dateOrder: DateOrder | undefined;
  readonly oneToOne: boolean;
  readonly dataDirectory: string | undefined;
  /** Whether to measure one full transfer too, which takes as long as making one. */
  readonly measureBaseline: boolean;
  readonly write: (text: string) => Promise<void>;
  readonly warn: (message: string) => void;
  readonly onProgress: (stage: string, done: number, total: number) => void;
}

/** What `--report` writes. */
export interface LinkReport {
  readonly strategy: StrategyName;
  readonly enquiries: number;
  readonly remoteRows: number;
  readonly matches: number;
  readonly possibles: number;
  readonly tooLittleEvidence: number;
  readonly roundTrips: number;
  readonly scans: number;
  readonly bytes: Bytes;
  readonly messageBytes: Partial<Record<StepKind, Bytes>>;
  readonly fullTransferBytes: number | undefined;
  readonly normalisedOverhead: number | undefined;
  readonly disclosed: Disclosures;
  readonly reusedSite: boolean;
  readonly seconds: { readonly load: number; readonly train: number; readonly enquire: number };
}

/** Links two files the way two organisations would: RIGHT becomes a site, and each row of LEFT an enquiry. */
export async function linkFiles(options: LinkFilesOptions): Promise<LinkReport> {
  const { model, strategy, dataDirectory, warn, onProgress } = options;
  const started = performance.now();
  const tables = {
    left: await openTable(options.left, options.format),
    right: await openTable(options.right, options.format),
  };
  const columns = chooseColumns(model, tables, options.columns);
  const left = await surveyFile(columns.left, options.dateOrder);
  const right = await surveyFile(columns.right, options.dateOrder);
  new Set([...left.warnings, ...right.warnings]).forEach((warning) => warn(warning));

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
    const enquiry = { model, strategy, timeoutMs: FILE_SITE_TIMEOUT_MS };
    const progress = (enquiries: number): void => onProgress('Linking', enquiries, left.rows);
    progress(0);
    const totals = await linkRows(site, left, { ...options, ...enquiry, onProgress: progress }, ledger);
    await site.streamsEnded();
    const bytes = site.wireBytes;
    const enquired = performance.now();
    warnOfTooLittleEvidence(totals, options);

    const fullTransferBytes = options.measureBaseline
      ? totalBytes(await measureFullTransfer(site, enquiry))
      : undefined;
    return {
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
      seconds: { load: seconds(started, loaded), train: 0, enquire: seconds(loaded, enquired) },
    };
  });
}

function warnOfTooLittleEvidence(
  { tooLittleEvidence: { rows, firstLine } }: LinkTotals,
  options: LinkFilesOptions,
): void {
  if (firstLine !== undefined) {
    const others = rows > 1 ? `, like ${rows - 1} more` : '';
    options.warn(
      `${options.left}:${firstLine}: this row has too little to reach the threshold even against a record that ` +
        `agreed in everything${others}. Give it more values, or raise the model's prior.`,
    );
  }
}

function seconds(from: number, to: number): number {
  return Math.round(to - from) / 1000;
}
