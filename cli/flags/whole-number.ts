import { InvalidArgumentError } from 'commander';

/** Makes the parser of a flag that takes a count or the like. */
export function wholeNumber(least = 0, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (!/^\d+([_,]\d{3})*$/.test(text)) {
      throw new InvalidArgumentError('Give a whole number, such as 10000.');
    }
    const number = Number(text.replace(/[_,]/g, ''));
    if (number < least || number > most) {
      throw new InvalidArgumentError(number < least ? `Give ${least} or more.` : `Give ${most} or less.`);
    }
    return number;
  };
}
