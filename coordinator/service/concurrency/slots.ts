import { HttpProblem } from '../http-problem.js';

export const MOST_FOR_ONE_USER = 4;
export const MOST_IN_ALL = 64;

/** Bounds heavy work: a few pieces run at once, a few more wait, and no one user fills the line. */
export class Slots {
  private readonly users: string[] = [];
  private readonly waiting: (() => void)[] = [];

  constructor(
    private free: number,
    private readonly things = 'files',
  ) {}

  async lend<Result>(user: string, work: () => Promise<Result>): Promise<Result> {
    const own = this.users.filter((one) => one === user).length;
    if (own >= MOST_FOR_ONE_USER || this.users.length >= MOST_IN_ALL) {
      const held =
        own >= MOST_FOR_ONE_USER ? `${own} of your ${this.things}` : `${MOST_IN_ALL} ${this.things}`;
      throw new HttpProblem(429, `${held} are being read, which is the limit. Try again when one is done.`, {
        'retry-after': '5',
      });
    }
    this.users.push(user);
    if (--this.free < 0) {
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
    try {
      return await work();
    } finally {
      this.users.splice(this.users.indexOf(user), 1);
      this.free++;
      this.waiting.shift()?.();
    }
  }
}
