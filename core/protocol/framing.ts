/**
 * EnquireRequest and EnquireResponse have the same shape: an opening in field 1, and a list in field 2.
 * They are written and read here an item at a time, rather than whole, because both sides need each item's
 * size: to end a message before it is too large, and to account for bytes by step.
 */
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import type { MessageFns } from '../../proto/generated/matchtree/v1/agent.js';
import { FULL_MESSAGE_BYTES } from './limits.js';

const OPENING_FIELD = 1;
const ITEM_FIELD = 2;

export interface Sized<Content> {
  readonly content: Content;
  /** Its bytes in the message, tag and length included. */
  readonly bytes: number;
}

// One writer serves every call, and keeps its buffer between them.
let writer = new BinaryWriter();

export function frameOpening<Opening>(type: MessageFns<Opening>, opening: Opening): Uint8Array {
  return frame(OPENING_FIELD, type, opening);
}

export function frameItem<Item>(type: MessageFns<Item>, item: Item): Uint8Array {
  return frame(ITEM_FIELD, type, item);
}

function frame<Content>(field: number, type: MessageFns<Content>, content: Content): Uint8Array {
  try {
    return type.encode(content, writer.tag(field, WireType.LengthDelimited).fork()).join().finish();
  } catch (error) {
    writer = new BinaryWriter();
    throw error;
  }
}

/** Joins frames, in order, into as few messages as the size limit allows. */
export function joinFrames(frames: readonly Uint8Array[]): Buffer[] {
  const messages: Buffer[] = [];
  let start = 0;
  let bytes = 0;
  frames.forEach((next, index) => {
    if (bytes > 0 && bytes + next.length > FULL_MESSAGE_BYTES) {
      messages.push(Buffer.concat(frames.slice(start, index), bytes));
      start = index;
      bytes = 0;
    }
    bytes += next.length;
  });
  if (bytes > 0) {
    messages.push(Buffer.concat(frames.slice(start), bytes));
  }
  return messages;
}

/** It stops at the item after `mostItems`, so that one which has too many costs no more to refuse than that. */
export function splitFrames<Opening, Item>(
  message: Uint8Array,
  openingType: MessageFns<Opening>,
  itemType: MessageFns<Item>,
  mostItems = Infinity,
): { opening: Sized<Opening> | undefined; items: Sized<Item>[] } {
  const reader = new BinaryReader(message);
  let opening: Sized<Opening> | undefined;
  const items: Sized<Item>[] = [];
  while (reader.pos < reader.len && items.length <= mostItems) {
    const start = reader.pos;
    const [field, wireType] = reader.tag();
    if (field === OPENING_FIELD && wireType === WireType.LengthDelimited) {
      opening = { content: openingType.decode(reader, reader.uint32()), bytes: reader.pos - start };
    } else if (field === ITEM_FIELD && wireType === WireType.LengthDelimited) {
      items.push({ content: itemType.decode(reader, reader.uint32()), bytes: reader.pos - start });
    } else {
      reader.skip(wireType, field);
    }
  }
  return { opening, items };
}
