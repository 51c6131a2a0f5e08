import { InvalidArgumentError, Option } from 'commander';

const MOST_SECONDS = 24 * 60 * 60;

export function timeoutOption(usualSeconds: number): Option {
  return new Option('--timeout <seconds>', 'when to give up on a site')
    .argParser(parseSeconds)
    .default(usualSeconds);
}

function parseSeconds(text: string): number {
  const seconds = /^\d*\.?\d+$/.test(text) ? Number(text) : 0;
  if (seconds === 0 || seconds > MOST_SECONDS) {
    throw new InvalidArgumentError(`Give a number of seconds above 0 and up to ${MOST_SECONDS}, such as 30.`);
  }
  return seconds;
}
