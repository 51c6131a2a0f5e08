// What passes between the coordinator and the process that reads a user's file.
import type { ErrorCode } from '../../../core/runtime/errors.js';
import type { TableOptions, TableRow } from '../../../core/tables/table.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import type { ProposedMapping, Upload } from '../../api/schemas/jobs.js';

/** The file is standard input. Its rows go to standard output, as COPY text for `upload_chunks`. */
export interface ParseRequest {
  readonly kind: 'parse';
  readonly id: string;
  readonly name: string;
  readonly options: TableOptions;
  readonly mostParsedBytes: number;
}

export interface ProposeRequest {
  readonly kind: 'propose';
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly TableRow[];
  readonly idColumn: string | undefined;
  readonly attributes: readonly Attribute[];
}

export type ReaderRequest = ParseRequest | ProposeRequest;

export interface Parsed extends Pick<Upload, 'rows' | 'columns' | 'sample' | 'notices'> {
  readonly chunks: number;
}

export interface ReaderAnswer {
  readonly parse?: Parsed;
  readonly propose?: ProposedMapping['mapping'];
  readonly error?: { readonly code: ErrorCode; readonly message: string };
}
