interface Waiting<Request, Answer> {
  readonly request: Request;
  readonly resolve: (answer: Answer) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Lets code be written for one request at a time, yet run in bulk: everything asked before the program next
 * waits for I/O is served by a single call.
 */
export class Coalescer<Request, Answer> {
  private waiting: Waiting<Request, Answer>[] = [];

  /** `serve` gives one answer for each request, in order. */
  constructor(private readonly serve: (requests: Request[]) => Promise<readonly Answer[]>) {}

  ask(request: Request): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ request, resolve, reject }) === 1) {
        setImmediate(() => void this.flush());
      }
    });
  }

  private async flush(): Promise<void> {
    const served = this.waiting;
    this.waiting = [];
    try {
      const answers = await this.serve(served.map(({ request }) => request));
      if (answers.length !== served.length) {
        throw new Error(`${served.length} requests got ${answers.length} answers.`);
      }
      answers.forEach((answer, index) => served[index]?.resolve(answer));
    } catch (error) {
      served.forEach(({ reject }) => reject(error));
    }
  }
}
