import { posix } from 'node:path';
import { badInput } from '../../runtime/errors.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { decode } from '../bytes/decoding.js';
import { assertHeldSize } from '../limits.js';
import { localName, readXml, type XmlVisitor } from '../xml-reader.js';
import { numberStyleOf, type NumberStyle } from './number-style.js';
import { RichText } from './rich-text.js';
import { openZip, type ZipEntry } from './zip.js';

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  read(visitor: XmlVisitor): Promise<void>;
}

/** The sheets, and what their cells refer to by number. */
export interface Workbook {
  readonly path: string;
  readonly sheets: readonly Sheet[];
  readonly sharedStrings: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly countsFrom1904: boolean;
}

interface Archive {
  readonly path: string;
  readonly entries: ReadonlyMap<string, ZipEntry>;
}

/** One part's reference to another. */
interface Relationship {
  readonly id: string;
  readonly kind: string;
  readonly part: string;
}

export async function openWorkbook(source: ByteSource): Promise<Workbook> {
  const { path } = source;
  const archive = { path, entries: await openZip(source) };
  const mainPart = await findMainPart(archive);
  const relationships = await readRelationships(archive, mainPart);
  const partOf = (wanted: string): string | undefined =>
    relationships.find(({ kind }) => kind === wanted)?.part;

  const sheets: Sheet[] = [];
  let countsFrom1904 = false;
  await readHeldPart(archive, mainPart, {
    open(element, attributes) {
      if (element === 'workbookPr') {
        countsFrom1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
      } else if (element === 'sheet') {
        const id = Object.entries(attributes).find(([name]) => localName(name) === 'id')?.[1];
        const part = relationships.find((relationship) => relationship.id === id)?.part ?? 'a sheet';
        const { name = '', state = 'visible' } = attributes;
        sheets.push({
          name,
          isHidden: state !== 'visible',
          read: (visitor) => readPart(archive, part, visitor),
        });
      }
    },
  });

  const sharedStrings = await readSharedStrings(archive, partOf('sharedStrings'));
  return { path, sheets, sharedStrings, styles: await readStyles(archive, partOf('styles')), countsFrom1904 };
}

async function findMainPart(archive: Archive): Promise<string> {
  const { path, entries } = archive;
  if (entries.has('mimetype') && entries.has('content.xml')) {
    throw badInput(
      `${path}: this is an OpenDocument file (.ods), which cannot be read. Save it as .xlsx or CSV.`,
    );
  }

  const relationships = entries.has('_rels/.rels') ? await readRelationships(archive, '') : [];
  const part = relationships.find(({ kind }) => kind === 'officeDocument')?.part;
  if (part?.endsWith('.bin')) {
    throw badInput(
      `${path}: this is a binary workbook (.xlsb), which cannot be read. Save it as .xlsx or CSV.`,
    );
  }
  if (!part?.includes('workbook')) {
    throw badInput(
      `${path}: this is a zip archive, but not an Excel workbook. Unpack it, and name the file that holds the table.`,
    );
  }
  return part;
}

async function readRelationships(archive: Archive, owner: string): Promise<Relationship[]> {
  const folder = posix.dirname(owner);
  const relationships: Relationship[] = [];
  await readHeldPart(archive, posix.join(folder, '_rels', `${posix.basename(owner)}.rels`), {
    open(element, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (element === 'Relationship') {
        const part = posix.resolve('/', folder, target).slice(1).toLowerCase();
        relationships.push({ id, kind: posix.basename(type), part });
      }
    },
  });
  return relationships;
}

async function readSharedStrings(archive: Archive, part: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  // Some writers refer to this part although they leave it out.
  if (part !== undefined && archive.entries.has(part)) {
    const richText = new RichText();
    await readHeldPart(archive, part, {
      open: (element) => richText.open(element),
      text: (text) => richText.add(text),
      close(element) {
        richText.close(element);
        if (element === 'si') {
          strings.push(richText.take());
        }
      },
    });
  }
  return strings;
}

async function readStyles(archive: Archive, part: string | undefined): Promise<NumberStyle[]> {
  const styles: NumberStyle[] = [];
  if (part !== undefined) {
    const codes = new Map<string, string>();
    let isInCellStyles = false;
    await readHeldPart(archive, part, {
      open(element, { numFmtId: id = '0', formatCode }) {
        isInCellStyles ||= element === 'cellXfs';
        if (element === 'numFmt' && formatCode !== undefined) {
          codes.set(id, formatCode);
        } else if (element === 'xf' && isInCellStyles) {
          styles.push(numberStyleOf(Number(id), codes.get(id)));
        }
      },
      close(element) {
        isInCellStyles &&= element !== 'cellXfs';
      },
    });
  }
  return styles;
}

function readHeldPart(archive: Archive, part: string, visitor: XmlVisitor): Promise<void> {
  assertHeldSize(archive.path, part, archive.entries.get(part)?.size ?? 0, 'Save the sheet as CSV.');
  return readPart(archive, part, visitor);
}

async function readPart({ path, entries }: Archive, part: string, visitor: XmlVisitor): Promise<void> {
  const entry = entries.get(part);
  if (entry === undefined) {
    throw badInput(`${path}: this workbook is damaged: it lacks ${part}. Copy or save it again.`);
  }
  await readXml(`${path}, ${part}`, decode(entry.chunks(), 'utf-8'), visitor);
}
