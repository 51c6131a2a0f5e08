import type { Source } from './source.js';

/** SQL for the text of a row's key: its column's text, or a JSON array of several. Null if any is null. */
export function keyText({ keyColumns }: Source, row: '' | 'OLD.' | 'NEW.' = ''): string {
  const texts = keyColumns.map(({ name }) => `${row}${name}::text`).join(', ');
  return keyColumns.length === 1
    ? texts
    : `(CASE WHEN num_nulls(${texts}) = 0 THEN to_json(ARRAY[${texts}])::text END)`;
}

/** An SQL condition that the table's own index can serve: the row's key has this text. */
export function keyIs(source: Source, text: string): string {
  const { keyColumns } = source;
  const equalities = keyColumns.map(({ name, type }, position) => {
    const part = keyColumns.length === 1 ? text : `(${text}::json ->> ${position})`;
    return `${name} = ${part}::${type}`;
  });
  // A key can equal one that is spelt otherwise (1.0 and 1.00). The other spelling has its own log entry.
  return [...equalities, `${keyText(source)} COLLATE "C" = ${text}`].join(' AND ');
}
