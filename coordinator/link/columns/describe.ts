import type { ColumnSource } from '../../model/column-source.js';

/** For people to read: "year + month + day", "given name in name", "phone1 or phone2". */
export function describeSources(sources: readonly ColumnSource[]): string {
  return sources.map(describeSource).join(' or ');
}

function describeSource(source: ColumnSource): string {
  if (typeof source === 'string') {
    return source;
  }
  if ('join' in source) {
    return source.join.join(' + ');
  }
  return 'givenNameOf' in source ? `given name in ${source.givenNameOf}` : `surname in ${source.surnameOf}`;
}
