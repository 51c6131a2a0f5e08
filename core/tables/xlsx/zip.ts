import { crc32 } from 'node:zlib';
import { badInput, type MatchtreeError } from '../../runtime/errors.js';
import { readBytes, type ByteSource } from '../bytes/byte-source.js';
import { inflate } from '../bytes/inflate.js';
import { assertExpansion, assertHeldSize } from '../limits.js';

const END_RECORD = Buffer.from('PK\x05\x06', 'latin1');
const END_RECORD_64 = Buffer.from('PK\x06\x06', 'latin1');
const END_RECORD_BYTES = 22;
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;

/** The end records, with the longest comment that may follow them. */
const TAIL_BYTES = 66_000;

/** In place of a size or an offset, this says that it is in the entry's Zip64 field. */
const IN_ZIP64 = 0xffffffff;
const ZIP64_FIELD = 1;
const STORED = 0;

export interface ZipEntry {
  readonly size: number;
  /** Fails at the end if the bytes are not those that the archive promises. */
  chunks(): AsyncIterable<Buffer>;
}

interface Listing {
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly storedSize: number;
  readonly offset: number;
}

/** An archive's entries by lower-case name. Nothing is decompressed until it is asked for. */
export async function openZip(source: ByteSource): Promise<ReadonlyMap<string, ZipEntry>> {
  try {
    const directory = await readDirectory(source);
    const entries = new Map<string, ZipEntry>();

    let position = 0;
    while (position < directory.length && directory.readUInt32LE(position) === DIRECTORY_ENTRY) {
      const entry = directory.subarray(position);
      const nameEnd = DIRECTORY_ENTRY_BYTES + entry.readUInt16LE(28);
      const extraEnd = nameEnd + entry.readUInt16LE(30);
      const name = entry.toString('utf8', DIRECTORY_ENTRY_BYTES, nameEnd).replaceAll('\\', '/').toLowerCase();
      const listing = parseListing(entry, entry.subarray(nameEnd, extraEnd));

      entries.set(name, { size: listing.size, chunks: () => readEntry(source, listing) });
      position += extraEnd + entry.readUInt16LE(32);
    }
    return entries;
  } catch (error) {
    throw error instanceof RangeError ? damaged(source) : error;
  }
}

async function readDirectory(source: ByteSource): Promise<Buffer> {
  const tail = await readBytes(source, Math.max(0, source.size - TAIL_BYTES), source.size);
  const end = tail.lastIndexOf(END_RECORD);
  if (end === -1 || end + END_RECORD_BYTES > tail.length) {
    throw damaged(source);
  }

  let size = tail.readUInt32LE(end + 12);
  let offset = tail.readUInt32LE(end + 16);
  if (size === IN_ZIP64 || offset === IN_ZIP64) {
    const end64 = tail.lastIndexOf(END_RECORD_64, end);
    size = Number(tail.readBigUInt64LE(end64 + 40));
    offset = Number(tail.readBigUInt64LE(end64 + 48));
  }
  assertHeldSize(source.path, "the archive's directory", size, 'Export the table as CSV.');
  return readBytes(source, offset, Math.min(source.size, offset + size));
}

function parseListing(entry: Buffer, extra: Buffer): Listing {
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== ZIP64_FIELD) {
    field += 4 + extra.readUInt16LE(field + 2);
  }

  // The Zip64 field has only the numbers that did not fit, in the order in which they are read here.
  let wideCount = 0;
  const readNumber = (position: number): number => {
    const narrow = entry.readUInt32LE(position);
    return narrow === IN_ZIP64 ? Number(extra.readBigUInt64LE(field + 4 + 8 * wideCount++)) : narrow;
  };
  return {
    method: entry.readUInt16LE(10),
    checksum: entry.readUInt32LE(16),
    size: readNumber(24),
    storedSize: readNumber(20),
    offset: readNumber(42),
  };
}

async function* readEntry(source: ByteSource, listing: Listing): AsyncGenerator<Buffer> {
  const { method, size, storedSize, offset } = listing;
  assertExpansion(source.path, Math.min(storedSize, source.storedSize), size);
  if (offset + LOCAL_HEADER_BYTES + storedSize > source.size) {
    throw damaged(source);
  }

  const header = await readBytes(source, offset, offset + LOCAL_HEADER_BYTES);
  const start = offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  const end = start + storedSize;

  let bytesSeen = 0;
  let checksum = 0;
  for await (const chunk of method === STORED
    ? source.chunks(start, end)
    : inflate(source, 'raw', start, end)) {
    bytesSeen += chunk.length;
    if (bytesSeen > size) {
      throw damaged(source);
    }
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== listing.checksum) {
    throw damaged(source);
  }
}

function damaged({ path }: ByteSource): MatchtreeError {
  return badInput(`${path}: this workbook or zip archive is damaged or cut short. Copy or save it again.`);
}
