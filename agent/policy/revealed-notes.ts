import { Coalescer } from '../../core/runtime/coalescer.js';
import type { Connection } from '../../core/runtime/postgres.js';
import type { Activity } from '../audit/activity.js';
import type { KeyedDigest } from '../audit/keyed-digest.js';
import { type DatasetDefinition, keyColumnsOf } from '../mapping/dataset.js';

/** Which records one partner has been given, as one stream sees it. Only those can be recalled or followed. */
export class RevealedNotes {
  /** The stream's snapshot is older than these. */
  private readonly own = new Set<string>();
  private readonly stored = new Coalescer<Buffer, boolean>((notes) => this.find(notes));

  constructor(
    private readonly connection: Connection,
    private readonly partner: string,
    private readonly digest: KeyedDigest,
  ) {}

  /** The note is stored together with the response's audit entry, or not at all. */
  add(dataset: DatasetDefinition, id: string, activity: Activity): void {
    const note = this.noteOf(dataset, id);
    this.own.add(note.toString('hex'));
    activity.notes.push(note);
  }

  async has(dataset: DatasetDefinition, id: string): Promise<boolean> {
    const note = this.noteOf(dataset, id);
    return this.own.has(note.toString('hex')) || this.stored.ask(note);
  }

  /** In another table, or under another key, the same id is somebody else's. */
  private noteOf(dataset: DatasetDefinition, id: string): Buffer {
    return this.digest('revealed', [this.partner, dataset.name, dataset.table, keyColumnsOf(dataset), id]);
  }

  private async find(notes: readonly Buffer[]): Promise<boolean[]> {
    const { rows } = await this.connection.query<{ note: Buffer }>(
      'SELECT note FROM matchtree.revealed WHERE note = ANY ($1::bytea[])',
      [notes],
    );
    const found = new Set(rows.map(({ note }) => note.toString('hex')));
    return notes.map((note) => found.has(note.toString('hex')));
  }
}
