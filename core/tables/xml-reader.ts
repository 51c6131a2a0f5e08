import { SaxesParser } from 'saxes';
import { badInput } from '../runtime/errors.js';
import { decodeEntities } from './html-entities.js';
import { assertDepth, assertRowSize } from './limits.js';

/** Element names come without their namespace prefix; attribute names keep theirs. */
export interface XmlVisitor {
  open?(name: string, attributes: Readonly<Record<string, string>>, line: number): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Exports use HTML's names for accents, trusting a DTD to define them. No DTD is ever read. */
const NAMED_CHARACTERS = new Proxy<Record<string, string>>(
  {},
  {
    get(_, name) {
      const reference = `&${String(name)};`;
      const decoded = /^&\w+;$/.test(reference) ? decodeEntities(reference) : reference;
      return decoded === reference ? undefined : decoded;
    },
  },
);

/** Streams a document to a visitor. `place` is how messages name the document. */
export async function readXml(
  place: string,
  pieces: AsyncIterable<string>,
  visitor: XmlVisitor,
): Promise<void> {
  const parser = new SaxesParser();
  parser.ENTITIES = NAMED_CHARACTERS;
  let depth = 0;
  let lastTag = { position: 0, line: 1 };

  parser.on('error', (error) => {
    const cause = error.message.replace(/^\d+:\d+: |\.$/g, '');
    throw badInput(
      `${place}:${parser.line}: this is not valid XML: ${cause}. Mend it, or export the file again.`,
    );
  });
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) {
      throw badInput(
        `${place}:${parser.line}: the DOCTYPE defines entities, which are never expanded, because they can read ` +
          'other files or fill memory. Write their text in place, and remove the definitions.',
      );
    }
  });
  parser.on('opentag', ({ name, attributes }) => {
    depth += 1;
    lastTag = { position: parser.position, line: parser.line };
    assertDepth(place, parser.line, depth);
    visitor.open?.(localName(name), attributes, parser.line);
  });
  parser.on('closetag', ({ name }) => {
    depth -= 1;
    lastTag = { position: parser.position, line: parser.line };
    visitor.close?.(localName(name));
  });
  parser.on('text', (text) => visitor.text?.(text));
  parser.on('cdata', (text) => visitor.text?.(text));

  let written = 0;
  for await (const piece of pieces) {
    parser.write(piece);
    written += piece.length;
    // The parser holds all that it has seen since the last tag.
    assertRowSize(place, lastTag.line, written - lastTag.position);
  }
  parser.close();
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
