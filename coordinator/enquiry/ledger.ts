export const STEP_KINDS = [
  'open',
  'define',
  'count',
  'select',
  'find',
  'scan',
  'test',
  'fetch',
  'reveal',
  'recall',
  'follow',
] as const;
export type StepKind = (typeof STEP_KINDS)[number];

/** As the coordinator sees them. */
export interface Bytes {
  sent: number;
  received: number;
}

export interface Disclosures {
  /** Attribute values that left the site, fetched or revealed. */
  values: number;
  /** Those of them that belong to rows which were not reported. */
  valuesOfNonMatches: number;
  /** Yes/no answers about single rows that left the site. */
  answers: number;
  /** The enquiries' values that reached the site. */
  enquiryValues: number;
}

/** One request with its answer. */
export interface Exchange {
  readonly kind: StepKind;
  readonly attribute: string | undefined;
  /** From 1. */
  readonly roundTrip: number;
  readonly bytes: Bytes;
}

/** What some enquiries at one site cost, and what each side learnt. Wire bytes are kept by the connection. */
export class Ledger {
  roundTrips = 0;
  /** Enquiries for which every row was read. */
  scans = 0;
  readonly disclosed: Disclosures = { values: 0, valuesOfNonMatches: 0, answers: 0, enquiryValues: 0 };
  /** The bytes of the protocol's messages, without gRPC's, HTTP/2's or TLS's, by kind of step. */
  readonly messageBytes = new Map<StepKind, Bytes>();

  /** `exchanges` gets every request, in order. It is for single enquiries: a batch has too many. */
  constructor(readonly exchanges?: Exchange[]) {}

  /** Notes a request of the round trip that is about to be counted, and gives the way to note its answer. */
  addRequest(kind: StepKind, attribute: string | undefined, sent: number): (received: number) => void {
    const bytes = { sent, received: 0 };
    this.exchanges?.push({ kind, attribute, roundTrip: this.roundTrips + 1, bytes });
    this.addBytes(kind, sent, 0);
    return (received) => {
      bytes.received = received;
      this.addBytes(kind, 0, received);
    };
  }

  addBytes(step: StepKind, sent: number, received: number): void {
    const bytes = this.messageBytes.get(step) ?? { sent: 0, received: 0 };
    bytes.sent += sent;
    bytes.received += received;
    this.messageBytes.set(step, bytes);
  }

  add(other: Ledger): void {
    this.roundTrips += other.roundTrips;
    this.scans += other.scans;
    for (const key of ['values', 'valuesOfNonMatches', 'answers', 'enquiryValues'] as const) {
      this.disclosed[key] += other.disclosed[key];
    }
    other.messageBytes.forEach(({ sent, received }, step) => this.addBytes(step, sent, received));
  }
}

export function totalBytes({ sent, received }: Bytes): number {
  return sent + received;
}

export function sumOfBytes(parts: Iterable<Bytes>): Bytes {
  const sum = { sent: 0, received: 0 };
  for (const { sent, received } of parts) {
    sum.sent += sent;
    sum.received += received;
  }
  return sum;
}

export function bytesSince(before: Bytes, now: Bytes): Bytes {
  return { sent: now.sent - before.sent, received: now.received - before.received };
}

/** The mean bytes of an enquiry, as a share of the bytes of one full transfer. */
export function normalisedOverhead(bytes: number, enquiries: number, fullTransferBytes: number): number {
  return bytes / Math.max(1, enquiries) / fullTransferBytes;
}
