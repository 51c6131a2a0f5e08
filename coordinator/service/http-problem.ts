/** An error that only HTTP has a word for. Its message names the place, the cause and the remedy. */
export class HttpProblem extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

/** Another user's thing gets the same answer as one that does not exist. */
export function found<Thing>(thing: Thing | undefined, noun: string): Thing {
  if (thing === undefined) {
    throw new HttpProblem(404, `There is no such ${noun} that you may see. Check the address.`);
  }
  return thing;
}
