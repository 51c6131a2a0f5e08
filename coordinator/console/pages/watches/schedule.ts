import { plural } from '../../../../core/format/numbers.js';
import type { Watch } from '../../../api/schemas/watches.js';

/** How often the pages read what standing watches have found. It costs the sites nothing. */
export const READ_EVERY_MS = 5000;

const UNITS = [
  ['week', 7 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

export function describeInterval(seconds: number): string {
  const [unit, length] = UNITS.find(([, own]) => seconds % own === 0) ?? ['second', 1];
  return `Every ${seconds === length ? unit : plural(seconds / length, unit)}`;
}

export function describeMode({ mode, everySeconds }: Watch): string {
  switch (mode) {
    case 'off':
      return 'Off';
    case 'on-request':
      return 'On request';
    case 'standing':
      return `Standing, ${describeInterval(everySeconds).toLowerCase()}`;
  }
}
