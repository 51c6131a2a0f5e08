const MATCH = /^(\+?1([.,]0+)?|true|t|yes|y|match)$/i;
const NON_MATCH = /^(0([.,]0+)?|false|f|no|n|no(n|t)?[ _-]?match)$/i;

/** Whether the label says that a pair is a match. Undefined if it is no label. */
export function parseLabel(cell: string): boolean | undefined {
  const text = cell.trim();
  return MATCH.test(text) || (NON_MATCH.test(text) ? false : undefined);
}
