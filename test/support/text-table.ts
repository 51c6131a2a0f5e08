import pg from 'pg';

/** SQL that makes a table of text columns, the first being its key. A blank cell is null. */
export function textTable(name: string, columns: readonly string[], rows: readonly (readonly string[])[]) {
  const literal = (cell: string) => (cell === '' ? 'NULL' : pg.escapeLiteral(cell));
  return `
    CREATE TABLE ${name} (${columns.map((column) => `${column} text`).join(', ')}, PRIMARY KEY (${columns[0]}));
    INSERT INTO ${name} VALUES ${rows.map((cells) => `(${cells.map(literal).join(', ')})`).join(', ')}`;
}
