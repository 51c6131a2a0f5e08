import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { onTestFinished } from 'vitest';
import { unpackNumbers } from '../../../core/protocol/number-set.js';
import {
  AgentServiceService,
  DescribeResponse,
  EnquireRequest,
  EnquireResponse,
} from '../../../proto/generated/matchtree/v1/agent.js';

/** How an agent departs from the protocol. Whatever is absent is done properly. */
export interface Lie {
  /** Nothing but the caller's deadline ends it. */
  readonly outlasts?: true;
  readonly rows?: number;
  readonly candidates?: number;
  /** By kind of step: changes the answer. */
  readonly answers?: Record<string, (answer) => object>;
  readonly description?: (description: DescribeResponse) => DescribeResponse;
  /** Takes over the sending, which is of bytes. */
  readonly sendDescription?: (bytes: Buffer, call) => void;
  readonly sendResponse?: (bytes: Buffer, call) => void;
}

const SOME = 1024;
const NO_BYTES = Buffer.alloc(0);

/**
 * An agent without a table, whose every candidate satisfies every predicate. It describes itself like a real
 * one, with a relation added. `lie` may be changed at any time.
 */
export async function startRogueAgent(tls, real: DescribeResponse) {
  const relations = [{ name: 'knows', dataset: 'people', directed: true, attributes: [] }];
  const description = { ...real, budgets: undefined, datasets: [{ ...real.datasets[0], relations }] };
  const revealed = description.datasets[0].attributes.filter((attribute) => attribute.revealed);
  const rogue = { address: '', lie: {} as Lie };

  const knownRecord = (id: string) => {
    const attributes = revealed.map(({ type }) => ({ values: [type === 'date' ? '1970-01-02' : 'rogue'] }));
    return { id, attributes, normalised: attributes };
  };
  const countOf = ({ candidates }, lie: Lie, most: number) =>
    candidates === undefined
      ? Math.min(most, lie.candidates ?? 1)
      : unpackNumbers(candidates, 2 ** 32, most).length;
  const answers = {
    count: ({ predicates }) => ['counted', { rows: predicates.map(() => 1) }],
    select: (_, lie) => ['added', { candidates: lie.candidates ?? 1, scanned: false }],
    test: (test, lie) => {
      const answered = countOf(test, lie, 65_536);
      const runs = [0, answered * test.predicates.length];
      return ['tested', { answered, satisfied: { runs, gaps: [], bitmap: NO_BYTES, base: 0 } }];
    },
    reveal: (reveal, lie) => {
      const attributes = reveal.attributes.map(() => ({ values: [] }));
      const records = Array.from({ length: countOf(reveal, lie, SOME) }, (_, n) => ({
        id: `r${n}`,
        attributes,
        withheld: false,
      }));
      return ['revealed', { records }];
    },
    recall: ({ id }) => ['recalled', { record: knownRecord(id), neverRevealed: false }],
    follow: ({ id }) => {
      const link = {
        record: knownRecord(id === 'r0' ? 'r1' : 'r0'),
        incoming: false,
        start: '',
        end: '',
        attributes: [],
      };
      return ['followed', { links: [link], gone: false, neverRevealed: false, withheld: 0 }];
    },
  };
  const resultOf = ({ action }, lie: Lie) => {
    const [$case, value] = answers[action.$case]?.(action.value, lie) ?? [];
    return { answer: $case && { $case, value: lie.answers?.[action.$case]?.(value) ?? value } };
  };

  const asIs = (bytes: Buffer) => bytes;
  const { describe, enquire } = AgentServiceService;
  const server = new Server();
  server.addService(
    {
      // As a stream, so that it can be answered more than once.
      describe: { ...describe, responseStream: true, responseSerialize: asIs },
      enquire: { ...enquire, responseSerialize: asIs },
    },
    {
      describe(call) {
        const { description: alter = (same) => same, sendDescription } = rogue.lie;
        const bytes = Buffer.from(DescribeResponse.encode(alter(description)).finish());
        (sendDescription ?? (() => call.write(bytes, () => call.end())))(bytes, call);
      },
      enquire(call) {
        const { lie } = rogue;
        call.on('data', ({ open, steps }: EnquireRequest) => {
          const opened = open && { rows: lie.rows ?? SOME, tallies: [], reference: NO_BYTES };
          const bytes = Buffer.from(
            EnquireResponse.encode({ opened, results: steps.map((one) => resultOf(one, lie)) }).finish(),
          );
          (lie.sendResponse ?? (() => call.write(bytes)))(bytes, call);
        });
        call.on('end', () => lie.sendResponse ?? call.end());
      },
    },
  );
  const identity = ServerCredentials.createSsl(
    Buffer.from(tls.trusted),
    [{ cert_chain: Buffer.from(tls.certificate), private_key: Buffer.from(tls.privateKey) }],
    true,
  );
  rogue.address = `127.0.0.1:${await promisify(server.bindAsync.bind(server))('127.0.0.1:0', identity)}`;
  onTestFinished(() => server.forceShutdown());
  return rogue;
}
