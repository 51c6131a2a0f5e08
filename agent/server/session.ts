import { groupBy } from '../../core/collections/group-by.js';
import { frameItem } from '../../core/protocol/framing.js';
import { MAX_ENQUIRIES_PER_STREAM } from '../../core/protocol/limits.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { Result, type Step } from '../../proto/generated/matchtree/v1/agent.js';
import type { Activity } from '../audit/activity.js';
import type { Snapshot } from '../index/live/live-index.js';
import type { Permit } from '../policy/permit.js';
import { RevealedNotes } from '../policy/revealed-notes.js';
import { Dictionary } from '../query/dictionary.js';
import { Records } from '../query/records.js';
import { Enquiry, type StreamResources } from './enquiry.js';
import { KnownRecords } from './known-records.js';
import type { Site } from './site.js';

/** How much of a window each kind of step takes up, by how large its result can be. */
const WINDOW = 4096;
const ROOM_FOR_STEP: Readonly<Record<string, number>> = { fetch: 256, reveal: 32, recall: 32, follow: 256 };

/** Cuts a request's steps into runs whose results can be held in memory together. There is always one. */
export function windowsOf(steps: readonly Step[]): Step[][] {
  let window: Step[] = [];
  const windows = [window];
  let room = WINDOW;
  for (const step of steps) {
    if (room <= 0) {
      windows.push((window = []));
      room = WINDOW;
    }
    window.push(step);
    room -= ROOM_FOR_STEP[step.action?.$case ?? ''] ?? 1;
  }
  return windows;
}

/** The enquiries of one stream, over its snapshot. */
export class Session {
  private readonly enquiries = new Map<number, Enquiry>();
  private readonly resources: StreamResources;

  constructor(snapshot: Snapshot, permit: Permit, site: Site) {
    const records = new Records(snapshot);
    const notes = new RevealedNotes(snapshot.connection, permit.partner.name, site.digest);
    this.resources = {
      layout: snapshot.layout,
      dictionary: new Dictionary(snapshot),
      records,
      permit,
      notes,
      known: new KnownRecords(site, permit, records, notes),
      budget: site.cells,
    };
  }

  /** The framed result of each step. Enquiries go side by side, so that their SQL is sent together. */
  async answer(steps: readonly Step[], activity: Activity): Promise<Uint8Array[]> {
    const results = new Array<Uint8Array>(steps.length);
    const byEnquiry = groupBy(steps.entries(), ([, step]) => step.enquiry);
    await Promise.all(
      Array.from(byEnquiry, async ([number, ownSteps]) => {
        const enquiry = this.enquiry(number, activity);
        for (const [position, { action }] of ownSteps) {
          results[position] = frameItem(Result, { answer: await enquiry.take(action, activity) });
        }
      }),
    );
    return results;
  }

  close(): void {
    this.enquiries.forEach((enquiry) => enquiry.close());
  }

  private enquiry(number: number, activity: Activity): Enquiry {
    activity.used.enquiries += this.enquiries.has(number) ? 0 : 1;
    const enquiry = this.enquiries.get(number) ?? new Enquiry(this.resources);
    this.enquiries.set(number, enquiry);
    if (this.enquiries.size > MAX_ENQUIRIES_PER_STREAM) {
      throw new MatchtreeError(
        'limit',
        `A stream holds more than ${MAX_ENQUIRIES_PER_STREAM} enquiries. Open another for the rest.`,
      );
    }
    return enquiry;
  }
}
