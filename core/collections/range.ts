/** The integers from `start` up to, but not including, `end`. */
export function range(start: number, end: number): number[] {
  const numbers: number[] = [];
  for (let number = start; number < end; number++) {
    numbers.push(number);
  }
  return numbers;
}
