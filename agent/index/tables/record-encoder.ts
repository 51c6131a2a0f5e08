import { at } from '../../../core/collections/at.js';
import { exactKey } from '../../../core/comparators/keys/keys.js';
import { MAX_VALUES_PER_CELL } from '../../../core/protocol/limits.js';
import { MAX_VALUE_LENGTH, normalise, type Reading } from '../../../core/values/normalise.js';
import type { MappedAttribute } from '../../mapping/dataset.js';
import type { MappedRecord } from '../../mapping/source.js';
import { abbreviate, AFTER_CELL, BETWEEN_VALUES, packVerbatim } from './cells.js';

/** Told of each value that is compared as missing because it could not be read. Never given the value. */
export type OnUnreadable = (attribute: string, problem: string, id: string) => void;

/** Told that so many more rows hold a value. A value may be reported several times, and the parts add up. */
export type OnCounted = (attribute: number, value: string, rows: number) => void;

/** A record as the records table holds it. */
export interface EncodedRecord {
  readonly sourceKey: string;
  readonly part: string | null;
  readonly cells: string;
  readonly spellings: string;
  /** The exact keys of its values, with commas between. */
  readonly keys: string;
}

interface EncodedValue {
  readonly kind: 'encoded';
  readonly value: string;
  readonly spelling: string;
  readonly key: string;
  rows: number;
}

type Encoding = EncodedValue | Exclude<Reading, { kind: 'value' }>;

/** Enough for the names and dates of a country. An attribute whose values hardly repeat gets few. */
const MEMORY = { ifRepeating: 65_536, ifNot: 512 };

/** Normalises and packs records, and counts their values. */
export class RecordEncoder {
  private readonly memories: AttributeMemory[];

  constructor(
    attributes: readonly MappedAttribute[],
    private readonly onUnreadable: OnUnreadable,
    onCounted: OnCounted = () => undefined,
  ) {
    this.memories = attributes.map((attribute, number) => new AttributeMemory(attribute, number, onCounted));
  }

  encode({ key, part, texts }: MappedRecord): EncodedRecord {
    const id = part === undefined ? key : `${key}#${part}`;
    let cells = '';
    let spellings = '';
    let keys = '';
    for (const memory of this.memories) {
      let separator = '';
      for (const encoded of this.valuesOf(memory, at(texts, memory.number), id)) {
        encoded.rows++;
        cells += separator + encoded.value;
        spellings += separator + encoded.spelling;
        keys += keys === '' ? encoded.key : `,${encoded.key}`;
        separator = BETWEEN_VALUES;
      }
      cells += AFTER_CELL;
      spellings += AFTER_CELL;
      memory.forgetIfFull();
    }
    return { sourceKey: key, part: part ?? null, cells, spellings, keys };
  }

  /** Reports the counts that are still held. */
  finish(): void {
    this.memories.forEach((memory) => memory.forget());
  }

  private valuesOf(memory: AttributeMemory, texts: readonly string[], id: string): EncodedValue[] {
    const [first] = texts;
    if (first === undefined || texts.length > 1) {
      return this.distinctValues(memory, texts, id);
    }
    // Nearly every cell is like this, and a list made whole costs a fraction of one that grows.
    const encoding = memory.encode(first);
    if (encoding.kind === 'unreadable') {
      this.onUnreadable(memory.attribute.name, encoding.problem, id);
    }
    return encoding.kind === 'encoded' ? [encoding] : [];
  }

  private distinctValues(memory: AttributeMemory, texts: readonly string[], id: string): EncodedValue[] {
    const { name } = memory.attribute;
    const values: EncodedValue[] = [];
    for (const text of texts) {
      const encoding = memory.encode(text);
      if (encoding.kind === 'unreadable') {
        this.onUnreadable(name, encoding.problem, id);
      } else if (encoding.kind === 'encoded' && values.every(({ value }) => value !== encoding.value)) {
        if (values.length < MAX_VALUES_PER_CELL) {
          values.push(encoding);
        } else {
          this.onUnreadable(name, `comes after ${MAX_VALUES_PER_CELL} others in the same row`, id);
        }
      }
    }
    return values;
  }
}

/** One attribute's recent spellings. Most repeat, so most need neither normalising again nor a count of their own. */
class AttributeMemory {
  private encodings = new Map<string, Encoding>();
  private capacity = MEMORY.ifRepeating;
  private asked = 0;

  constructor(
    readonly attribute: MappedAttribute,
    readonly number: number,
    private readonly onCounted: OnCounted,
  ) {}

  encode(written: string): Encoding {
    this.asked++;
    let encoding = this.encodings.get(written);
    if (encoding === undefined) {
      encoding = this.encodeAnew(written);
      this.encodings.set(written, encoding);
    }
    return encoding;
  }

  forgetIfFull(): void {
    if (this.encodings.size >= this.capacity) {
      this.capacity = this.asked >= 2 * this.encodings.size ? MEMORY.ifRepeating : MEMORY.ifNot;
      this.forget();
    }
  }

  forget(): void {
    for (const encoding of this.encodings.values()) {
      if (encoding.kind === 'encoded' && encoding.rows > 0) {
        this.onCounted(this.number, encoding.value, encoding.rows);
      }
    }
    this.encodings = new Map();
    this.asked = 0;
  }

  private encodeAnew(written: string): Encoding {
    if (this.attribute.verbatim === true) {
      return this.encodeVerbatim(written);
    }
    const reading = normalise(this.attribute, written, this.attribute.dateOrder);
    return reading.kind === 'value' ? this.encodeValue(reading.value, written) : reading;
  }

  private encodeVerbatim(written: string): Encoding {
    if (written.length > MAX_VALUE_LENGTH) {
      return { kind: 'unreadable', problem: `is longer than ${MAX_VALUE_LENGTH} characters` };
    }
    const packed = packVerbatim(written);
    return written === '' ? { kind: 'missing' } : this.encodeValue(packed, packed);
  }

  private encodeValue(value: string, written: string): EncodedValue {
    const key = String(exactKey(this.number, value));
    return { kind: 'encoded', value, spelling: abbreviate(written.trim(), value), key, rows: 0 };
  }
}
