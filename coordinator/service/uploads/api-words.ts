const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/use --ignore (\S+)\.$/, 'leave "$1" out of the mapping.'],
  [/with --map\b/g, 'in the mapping'],
  [/--no-header\b/g, 'header=false'],
  [/--header\b/g, 'header=true'],
  [/--id\b/g, '"idColumn"'],
  [/--date-order\b/g, '"dateOrder"'],
  [/--latest-year\b/g, '"latestYear"'],
  [/--(encoding|separator|sheet|records|decimal)\b/g, '"$1"'],
];

/** The readers of files name the flags of `link` as remedies. Here the same choices are fields of a request. */
export function withoutFlags(message: string): string {
  return REWORDINGS.reduce((text, [flag, field]) => text.replace(flag, field), message);
}
