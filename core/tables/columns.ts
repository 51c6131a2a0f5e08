import type { Table } from './table.js';

/** The column with this exact name, or else the only one that differs just in case or word breaks. */
export function findColumn(table: Table, name: string): number | undefined {
  const exact = table.columns.indexOf(name);
  if (exact !== -1) {
    return exact;
  }

  const wanted = looseName(name);
  const looseNames = table.columns.map(looseName);
  const first = looseNames.indexOf(wanted);
  return first !== -1 && first === looseNames.lastIndexOf(wanted) ? first : undefined;
}

export function isSameName(left: string, right: string): boolean {
  return looseName(left) === looseName(right);
}

/** Word breaks are unified and not removed, so that `_id` stays apart from `id`. */
function looseName(name: string): string {
  return name
    .normalize('NFC')
    .trim()
    .toLowerCase()
    .replace(/[\s_-]+/g, '_');
}
