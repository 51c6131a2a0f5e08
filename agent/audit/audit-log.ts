import { at } from '../../core/collections/at.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { type Connection, createPool, type Pool, withConnection } from '../../core/runtime/postgres.js';
import type { Budgets, Partner } from '../policy/policy.js';
import { afterSpending, noUsage, overspent, type Spending } from '../policy/spending.js';
import { type AuditEntry, type ChainLink, hashAfter, sealOf } from './entry.js';

/** A log that hangs is a log that cannot be written. */
const WRITE_MS = 15_000;

/** A fault is tried again this often, or an agent that reports itself unready would get no call to show otherwise. */
const RETRY_MS = 1000;

/** The end of the chain, and the spending as it stood there. Spending changes only when the end moves. */
interface End {
  readonly number: number;
  readonly hash: string;
  readonly spending: ReadonlyMap<string, Spending>;
}

interface Waiting {
  readonly entry: AuditEntry;
  readonly budgets: Budgets | undefined;
  readonly notes: readonly Buffer[];
  readonly settle: (refusal: Error | undefined) => void;
}

const APPEND = `
  WITH moved AS (
    UPDATE matchtree.audit_end SET number = $2, hash = $3, seal = $4 WHERE hash = $1 RETURNING number
  ), entries AS (
    INSERT INTO matchtree.audit (number, entry, hash)
    SELECT new.* FROM moved, unnest($5::bigint[], $6::text[], $7::text[]) AS new
  ), spent AS (
    INSERT INTO matchtree.spending (partner, spent)
    SELECT key, value FROM moved, json_each($8::json)
    ON CONFLICT (partner) DO UPDATE SET spent = excluded.spent
  ), noted AS (
    INSERT INTO matchtree.revealed (note, partner)
    SELECT new.* FROM moved, unnest($9::bytea[], $10::text[]) AS new
    ON CONFLICT DO NOTHING
  )
  SELECT FROM moved`;

/**
 * Appends to the hash chain, charges budgets and notes what was revealed, in one statement. That takes effect only if
 * the chain still ends where this process last saw it, which is how replicas share one chain and one set of budgets.
 */
export class AuditLog {
  /** Why the log cannot be written at present. */
  fault: string | undefined;
  private readonly pool: Pool;
  private end: End | undefined;
  private mostEntries = 0;
  private waiting: Waiting[] = [];
  private writing: Promise<void> | undefined;
  private readonly retrying = setInterval(
    () => this.fault !== undefined && this.startWriting(),
    RETRY_MS,
  ).unref();

  constructor(
    databaseUrl: string,
    private readonly key: string,
    private readonly log: (message: string) => void,
  ) {
    const settings = { synchronous_commit: 'on', statement_timeout: String(WRITE_MS) };
    this.pool = createPool(databaseUrl, { connections: 1, waitMs: WRITE_MS, settings });
  }

  /** Resolves once the entry is durable. If what it used would go over `budgets`, it is refused and not written. */
  append(entry: AuditEntry, budgets?: Budgets, notes: readonly Buffer[] = []): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiting.push({
        entry,
        budgets,
        notes,
        settle: (refusal) => (refusal ? reject(refusal) : resolve()),
      });
      this.startWriting();
    });
  }

  /** Spares the work of an enquiry that is already known to be one too many. */
  requireRoomForEnquiry({ name, budgets }: Partner): void {
    const used = { ...noUsage(), enquiries: 1 };
    const refusal = overspent(budgets, afterSpending(this.end?.spending.get(name), used, Date.now()), used);
    if (refusal !== undefined) {
      throw refusal;
    }
  }

  async close(): Promise<void> {
    clearInterval(this.retrying);
    await this.writing;
    await this.pool.end();
  }

  /** Entries that arrive during a write share the next one, and its wait for the disk. */
  private startWriting(): void {
    this.writing ??= (async () => {
      do {
        await this.write(this.waiting.splice(0));
      } while (this.waiting.length > 0);
      this.writing = undefined;
    })();
  }

  private async write(batch: readonly Waiting[]): Promise<void> {
    try {
      const written = await withConnection(this.pool, async (connection) => {
        const atOnce = this.end && (await this.appendAt(connection, this.end, batch));
        if (atOnce !== undefined) {
          return atOnce;
        }
        await connection.query('BEGIN ISOLATION LEVEL READ COMMITTED');
        const locked = await this.appendAt(connection, await this.lockEnd(connection), batch);
        await connection.query('COMMIT');
        return locked;
      });
      if (written === undefined) {
        throw new Error('its end moved while it was locked');
      }
      [this.end, this.fault] = [written.end, undefined];
      this.mostEntries = written.end.number;
      batch.forEach(({ settle }, index) => settle(written.refusals[index]));
    } catch (error) {
      const fault = `The audit log cannot be written, so nothing is answered: ${messageOf(error)}`;
      if (fault !== this.fault) {
        this.log(fault);
      }
      [this.end, this.fault] = [undefined, fault];
      const refusal = new MatchtreeError(
        'unavailable',
        "The site cannot write its audit log, so it answers nothing. Ask the site's administrator.",
      );
      batch.forEach(({ settle }) => settle(refusal));
    }
  }

  /** Undefined if the chain no longer ends at `end`. */
  private async appendAt(
    connection: Connection,
    end: End,
    batch: readonly Waiting[],
  ): Promise<{ end: End; refusals: (Error | undefined)[] } | undefined> {
    const links: ChainLink[] = [];
    const spent = new Map<string, Spending>();
    let last: Omit<ChainLink, 'text'> = end;
    const refusals = batch.map(({ entry, budgets }) => {
      const { partner, used } = entry;
      if (partner !== undefined && used !== undefined) {
        const after = afterSpending(spent.get(partner) ?? end.spending.get(partner), used, Date.now());
        const refusal = budgets && overspent(budgets, after, used);
        if (refusal !== undefined) {
          return refusal;
        }
        spent.set(partner, after);
      }
      const [number, text] = [last.number + 1, JSON.stringify(entry)];
      last = at(links, links.push({ number, text, hash: hashAfter(this.key, last.hash, number, text) }) - 1);
      return undefined;
    });

    const accepted = batch.filter((_, index) => refusals[index] === undefined);
    const { rowCount } = await connection.query({
      name: 'append_audit',
      text: APPEND,
      values: [
        end.hash,
        last.number,
        last.hash,
        sealOf(this.key, last),
        links.map(({ number }) => number),
        links.map(({ text }) => text),
        links.map(({ hash }) => hash),
        JSON.stringify(Object.fromEntries(spent)),
        accepted.flatMap(({ notes }) => notes),
        accepted.flatMap(({ entry, notes }) => notes.map(() => entry.partner)),
      ],
    });
    const spending = new Map([...end.spending, ...spent]);
    return rowCount === 1 ? { end: { number: last.number, hash: last.hash, spending }, refusals } : undefined;
  }

  private async lockEnd(connection: Connection): Promise<End> {
    const [end] = (
      await connection.query<{ number: number; hash: string; seal: string }>(
        'SELECT number::float8, hash, seal FROM matchtree.audit_end FOR UPDATE',
      )
    ).rows;
    // Going on from a forged end would seal the forgery.
    if (end === undefined || end.seal !== sealOf(this.key, end)) {
      throw new Error(
        'its end was altered, or it was written with another audit key. Run "matchtree agent audit --verify".',
      );
    }
    if (end.number < this.mostEntries) {
      this.log(
        `The audit log had ${this.mostEntries} entries, and now has ${end.number}. Unless a backup was restored, it was tampered with.`,
      );
    }
    const { rows } = await connection.query<{ partner: string; spent: Spending }>(
      'SELECT partner, spent FROM matchtree.spending',
    );
    return {
      number: end.number,
      hash: end.hash,
      spending: new Map(rows.map(({ partner, spent }) => [partner, spent])),
    };
  }
}
