import type { ColumnSource, Mapping, Upload } from '../../../api/schemas/jobs.js';

export function columnsOf(source: ColumnSource): string[] {
  if (typeof source === 'string') {
    return [source];
  }
  if ('join' in source) {
    return source.join;
  }
  return ['givenNameOf' in source ? source.givenNameOf : source.surnameOf];
}

export function isPartOfName(source: ColumnSource): boolean {
  return typeof source !== 'string' && !('join' in source);
}

export function describeSource(source: ColumnSource): string {
  const columns = columnsOf(source).join(' + ');
  return isPartOfName(source) ? `Split from ${columns}` : columns;
}

/** The first few values, as the file spells them. */
export function sampleOf({ columns, sample }: Upload, sources: readonly ColumnSource[]): string {
  const values = sample.flatMap((row) =>
    sources.map((source) =>
      columnsOf(source)
        .map((column) => row[columns.indexOf(column)])
        .join(' ')
        .trim(),
    ),
  );
  return [...new Set(values)].filter(Boolean).slice(0, 4).join(' · ');
}

/** The server takes no attribute without a source. */
export function withSources(mapping: Mapping, attribute: string, sources: ColumnSource[]): Mapping {
  const entries = Object.entries({ ...mapping, [attribute]: sources });
  return Object.fromEntries(entries.filter(([, own]) => own.length > 0));
}

export function fullNameColumn(mapping: Mapping): string | undefined {
  return Object.values(mapping).flat().filter(isPartOfName).flatMap(columnsOf)[0];
}

/** The column gives both the given name and the surname, and no longer either of them whole. */
export function withFullName(mapping: Mapping, column: string | undefined): Mapping {
  const others = (attribute: string): ColumnSource[] =>
    (mapping[attribute] ?? []).filter((source) => !isPartOfName(source) && source !== column);
  const givenName = column === undefined ? [] : [{ givenNameOf: column }];
  const surname = column === undefined ? [] : [{ surnameOf: column }];
  const halfway = withSources(mapping, 'given_name', [...givenName, ...others('given_name')]);
  return withSources(halfway, 'surname', [...surname, ...others('surname')]);
}
