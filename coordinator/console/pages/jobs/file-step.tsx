import type { UseMutationResult } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { plural } from '../../../../core/format/numbers.js';
import type { Upload } from '../../../api/schemas/jobs.js';
import { Field, Select } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';
import { Table } from '../../parts/table.js';

const DETECTED = { encoding: '', separator: '', header: '', sheet: '', records: '' };
const TEXT_OPTIONS = [
  ['encoding', 'Encoding', 'Such as windows-1250'],
  ['separator', 'Separator', 'A character, or tab'],
  ['sheet', 'Sheet', 'Of a workbook'],
  ['records', 'Records', 'In JSON or XML, such as data.people'],
] as const;
const HEADERS = [
  ['', 'Detect it'],
  ['true', 'The first row names the columns'],
  ['false', 'The first row is a record'],
] as const;
const SAMPLE_ROWS = 4;

export interface Reading {
  readonly file: File;
  readonly options: typeof DETECTED;
}

interface FileStepProps {
  readonly uploading: UseMutationResult<Upload, Error, Reading>;
}

export function FileStep({ uploading }: FileStepProps): ReactElement {
  const [options, setOptions] = useState(DETECTED);
  const [showsOptions, setShowsOptions] = useState(false);
  const [isOver, setIsOver] = useState(false);
  const { data: upload, variables: last, isPending } = uploading;

  function read(file: File | undefined): void {
    if (file !== undefined) {
      uploading.mutate({ file, options }, { onError: () => setShowsOptions(true) });
    }
  }

  return (
    <section className="panel stack">
      <h2>1. File</h2>
      {/* The input covers the whole area, so the browser itself takes a click, a key or a dropped file. */}
      <div className="file-drop" data-over={isOver} data-chosen={last !== undefined}>
        <input
          type="file"
          aria-label="File"
          onDragEnter={() => setIsOver(true)}
          onDragLeave={() => setIsOver(false)}
          onDrop={() => setIsOver(false)}
          onChange={({ target }) => {
            read(target.files?.[0]);
            // So that the same file can be chosen again once it is mended.
            target.value = '';
          }}
        />
        <strong>{last?.file.name ?? 'Choose a file, or drop it here'}</strong>
        <span className="quiet" role="status">
          {last === undefined && 'CSV, TSV, xlsx, JSON, XML or Parquet, with or without gzip'}
          {isPending && 'Reading it…'}
          {upload && `${plural(upload.rows, 'row')}, ${plural(upload.columns.length, 'column')}. `}
          {last !== undefined && !isPending && 'Choose or drop another to replace it.'}
        </span>
      </div>
      <Failure error={uploading.error} />
      {upload !== undefined && upload.notices.length > 0 && (
        <p className="notice doubt">{upload.notices.join('\n')}</p>
      )}
      {upload !== undefined && <Sample upload={upload} />}
      <details open={showsOptions} onToggle={({ currentTarget }) => setShowsOptions(currentTarget.open)}>
        <summary>Reading options</summary>
        <form
          className="stack reading-options"
          onSubmit={(event) => {
            event.preventDefault();
            read(last?.file);
          }}
        >
          <div className="form-grid">
            {TEXT_OPTIONS.map(([name, label, hint]) => (
              <Field
                key={name}
                label={label}
                hint={hint}
                placeholder="Detect it"
                value={options[name]}
                onChange={({ target }) => setOptions({ ...options, [name]: target.value })}
              />
            ))}
            <Select<string>
              label="Header"
              value={options.header}
              options={HEADERS}
              onChange={(header) => setOptions({ ...options, header })}
            />
          </div>
          <div>
            <button disabled={last === undefined || isPending}>Read it again</button>
          </div>
        </form>
      </details>
    </section>
  );
}

function Sample({ upload: { columns, sample } }: { readonly upload: Upload }): ReactElement {
  return (
    <div className="file-sample">
      <Table label="The first rows">
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sample.slice(0, SAMPLE_ROWS).map((row, number) => (
            <tr key={number}>
              {columns.map((column, index) => (
                <td key={column}>{row[index]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </Table>
    </div>
  );
}
