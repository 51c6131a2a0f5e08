import { describe, expect, it } from 'vitest';
import { frameItem, frameOpening, joinFrames, splitFrames } from '../../../core/protocol/framing.js';
import { EnquireRequest, Open, Step } from '../../../proto/generated/matchtree/v1/agent.js';

const MEBIBYTE = 1024 * 1024;

const open = {
  dataset: 'people',
  revision: 7,
  purpose: 'é',
  investigator: '',
  withTallies: false,
  standing: false,
};
const steps: Step[] = [
  { enquiry: 1, action: { $case: 'scan', value: { rows: 5 } } },
  { enquiry: 0 },
  { enquiry: 300, action: { $case: 'count', value: { predicates: [4, 5] } } },
];
const message = Buffer.from(EnquireRequest.encode({ open, steps }).finish());

describe('framing', () => {
  it('writes, an item at a time, the bytes that Protocol Buffers writes for the whole message', () => {
    const frames = [frameOpening(Open, open), ...steps.map((step) => frameItem(Step, step))];

    expect(joinFrames(frames)).toEqual([message]);
  });

  it('reads a whole message, and accounts for each of its bytes', () => {
    const { opening, items } = splitFrames(message, Open, Step);

    expect(opening.content).toEqual(open);
    expect(items.map(({ content }) => content)).toEqual(steps);
    expect([opening, ...items].map(({ bytes }) => bytes)).toEqual([19, 8, 2, 11]);
  });

  it('passes over a field that a later release added', () => {
    const fieldNine = Buffer.from([(9 << 3) | 2, 2, 0xff, 0xff]);

    const { items } = splitFrames(Buffer.concat([fieldNine, message]), Open, Step);

    expect(items.map(({ content }) => content)).toEqual(steps);
  });

  it('refuses a message that is cut short within an item', () => {
    for (let lost = 1; lost < 11; lost++) {
      expect(() => splitFrames(message.subarray(0, -lost), Open, Step), `${lost} bytes lost`).toThrow();
    }
  });

  it('starts a new message rather than pass a mebibyte, and never cuts a frame', () => {
    const sizes = [MEBIBYTE - 1, 1, 1, 2 * MEBIBYTE, 5];
    const frames = sizes.map((size, index) => Buffer.alloc(size, index));

    const messages = joinFrames(frames);

    expect(messages.map(({ length }) => length)).toEqual([MEBIBYTE, 1, 2 * MEBIBYTE, 5]);
    expect(Buffer.concat(messages).equals(Buffer.concat(frames))).toBe(true);
  });

  it('makes no message of no frames', () => {
    expect(joinFrames([])).toEqual([]);
  });

  it('leaves nothing of an item that could not be written in the next one', () => {
    expect(() => frameItem(Step, { enquiry: 1, action: { $case: 'scan', value: { rows: -1 } } })).toThrow();

    expect([...frameItem(Step, steps[0])]).toEqual([0x12, 6, 0x08, 1, 0x2a, 2, 0x08, 5]);
  });
});
