import { Option } from 'commander';
import { wholeNumber } from './whole-number.js';

export const USUAL_DAYS = 365;
const MOST_DAYS = 3650;

export function daysOption(): Option {
  return new Option('--days <count>', 'how long the certificate lasts')
    .argParser(wholeNumber(1, MOST_DAYS))
    .default(USUAL_DAYS);
}
