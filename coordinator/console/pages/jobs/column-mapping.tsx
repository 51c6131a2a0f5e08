import { type ReactElement, type ReactNode, useState } from 'react';
import type { ColumnSource, ProposedMapping, Upload } from '../../../api/schemas/jobs.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { spoken } from '../../parts/words.js';
import {
  columnsOf,
  describeSource,
  fullNameColumn,
  isPartOfName,
  sampleOf,
  withFullName,
  withSources,
} from './column-sources.js';

interface ColumnMappingProps {
  readonly upload: Upload;
  readonly entity: EntityType;
  readonly value: ProposedMapping;
  readonly onChange: (value: ProposedMapping) => void;
}

export function ColumnMapping({ upload, entity, value, onChange }: ColumnMappingProps): ReactElement {
  const { idColumn, mapping } = value;
  const attributes = entity.attributes.map(({ name }) => name);
  const used = new Set([idColumn, ...Object.values(mapping).flat().flatMap(columnsOf)]);
  const unused = upload.columns.filter((column) => !used.has(column));
  return (
    <>
      <div className="mapping">
        <OneColumn
          label="Row ID"
          none="Number the rows"
          hint="It names the row in your results."
          upload={upload}
          column={idColumn ?? undefined}
          onChange={(column) => onChange({ mapping, idColumn: column ?? null })}
        />
        {attributes.includes('given_name') && attributes.includes('surname') && (
          <OneColumn
            label="Full name"
            none="None"
            hint="If one column holds both given name and surname."
            upload={upload}
            column={fullNameColumn(mapping)}
            onChange={(column) => onChange({ idColumn, mapping: withFullName(mapping, column) })}
          />
        )}
        {attributes.map((attribute) => (
          <AttributeSources
            key={attribute}
            label={spoken(attribute)}
            upload={upload}
            sources={mapping[attribute] ?? []}
            onChange={(sources) => onChange({ idColumn, mapping: withSources(mapping, attribute, sources) })}
          />
        ))}
      </div>
      {unused.length > 0 && <p className="quiet">Columns not used: {unused.join(', ')}.</p>}
    </>
  );
}

interface LineProps {
  readonly label: string;
  readonly upload: Upload;
}

function Line(props: {
  readonly label: string;
  readonly sample: string;
  readonly children: ReactNode;
}): ReactElement {
  return (
    <div className="mapping-line">
      <span>{props.label}</span>
      <div className="row">{props.children}</div>
      <small>{props.sample}</small>
    </div>
  );
}

interface OneColumnProps extends LineProps {
  readonly none: string;
  readonly hint: string;
  readonly column: string | undefined;
  readonly onChange: (column: string | undefined) => void;
}

function OneColumn({ hint, column, ...select }: OneColumnProps): ReactElement {
  return (
    <Line label={select.label} sample={column === undefined ? hint : sampleOf(select.upload, [column])}>
      <ColumnSelect {...select} source={column} />
    </Line>
  );
}

interface AttributeSourcesProps extends LineProps {
  readonly sources: readonly ColumnSource[];
  readonly onChange: (sources: ColumnSource[]) => void;
}

function AttributeSources({ label, upload, sources, onChange }: AttributeSourcesProps): ReactElement {
  const [isAdding, setIsAdding] = useState(false);
  const hasBlank = isAdding || sources.length === 0;
  const columns = sources.flatMap(columnsOf);
  const isJoined = sources.length === 1;
  return (
    <Line
      label={label}
      sample={sampleOf(
        upload,
        sources.filter((source) => !isPartOfName(source)),
      )}
    >
      {(hasBlank ? [...sources, undefined] : sources).map((source, index) => (
        <ColumnSelect
          key={index}
          label={index === 0 ? label : `${label}, column ${index + 1}`}
          none="None"
          upload={upload}
          source={source}
          onChange={(column) => {
            setIsAdding(false);
            onChange(sources.toSpliced(index, 1, ...(column === undefined ? [] : [column])));
          }}
        />
      ))}
      {!hasBlank && (
        <button
          type="button"
          className="plain"
          aria-label={`Add a column to ${label}`}
          onClick={() => setIsAdding(true)}
        >
          Add
        </button>
      )}
      {columns.length > 1 && !sources.some(isPartOfName) && (
        <button
          type="button"
          className="plain"
          onClick={() => onChange(isJoined ? columns : [{ join: columns }])}
        >
          {isJoined ? 'Take as separate values' : 'Join into one value'}
        </button>
      )}
    </Line>
  );
}

interface ColumnSelectProps extends LineProps {
  readonly none: string;
  readonly source: ColumnSource | undefined;
  readonly onChange: (column: string | undefined) => void;
}

function ColumnSelect({
  label,
  none,
  upload: { columns },
  source,
  onChange,
}: ColumnSelectProps): ReactElement {
  const isDerived = typeof source === 'object';
  const position = typeof source === 'string' ? columns.indexOf(source) : -1;
  return (
    <select
      aria-label={label}
      className={source === undefined ? 'quiet' : undefined}
      value={isDerived ? 'derived' : position}
      onChange={({ target }) => onChange(columns[Number(target.value)])}
    >
      <option value={-1}>{none}</option>
      {isDerived && <option value="derived">{describeSource(source)}</option>}
      {columns.map((column, index) => (
        <option key={column} value={index}>
          {column}
        </option>
      ))}
    </select>
  );
}
