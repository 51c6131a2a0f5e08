import { badInput } from '../../runtime/errors.js';
import { readFirstBytes, type ByteSource } from '../bytes/byte-source.js';
import { decode } from '../bytes/decoding.js';
import { chooseEncoding, sketchText } from '../bytes/encoding.js';
import { MAX_ROW_CHARACTERS } from '../limits.js';
import type { Table, TableOptions } from '../table.js';
import { localName, readXml, type XmlVisitor } from '../xml-reader.js';
import type { TreeVisitor, TreeWalk } from './tree.js';
import { openTreeTable } from './tree-table.js';

const DECLARED_ENCODING = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/;
const SPREADSHEET_NAMESPACE = /urn:schemas-microsoft-com:office:spreadsheet|urn:oasis:names:tc:opendocument/;

/** These describe the document, and not a record. */
const MARKUP_ATTRIBUTE = /^(xmlns$|xmlns:|xsi:|xml:space$)/;

/** Database dumps write `<field name="city">` for `<city>`. */
const GENERIC_FIELD = /^(field|column)$/i;

interface OpenElement {
  /** Its own text and that of the elements within it, so that `<i>` in a title leaves no hole. */
  text: string;
  hasOwnText: boolean;
  hasFields: boolean;
}

export async function openXmlTable(source: ByteSource, options: TableOptions): Promise<Table> {
  const { path } = source;
  const start = sketchText(await readFirstBytes(source), options.encoding);
  if (SPREADSHEET_NAMESPACE.test(start)) {
    throw badInput(
      `${path}: this is a spreadsheet saved as XML, which cannot be read. Save it as .xlsx or CSV.`,
    );
  }

  const encoding = await chooseEncoding(source, options.encoding, DECLARED_ENCODING.exec(start)?.[1]);
  const walk: TreeWalk = (visitor) =>
    readXml(path, decode(source.chunks(), encoding.name), elementsAsNodes(visitor));
  const table = await openTreeTable(source, walk, options.records);
  return { ...table, notices: [...encoding.notices, ...table.notices] };
}

/** An attribute becomes a node like a child element. */
function elementsAsNodes(tree: TreeVisitor): XmlVisitor {
  const elements: OpenElement[] = [];

  return {
    open(name, attributes, line) {
      const givenName = GENERIC_FIELD.test(name) ? attributes.name : undefined;
      tree.open(givenName ?? name, line, false);
      const fields = Object.entries(givenName === undefined ? attributes : {}).filter(
        ([attribute]) => !MARKUP_ATTRIBUTE.test(attribute),
      );
      for (const [attribute, value] of fields) {
        tree.open(localName(attribute), line, false);
        tree.close(value.trim());
      }
      elements.push({ text: '', hasOwnText: false, hasFields: fields.length > 0 });
    },
    text(text) {
      const element = elements.at(-1);
      if (element !== undefined) {
        element.hasOwnText ||= /\S/.test(text);
        gather(element, text);
      }
    },
    close() {
      const { text = '', hasOwnText, hasFields } = elements.pop() ?? {};
      const parent = elements.at(-1);
      if (parent !== undefined) {
        parent.hasFields = true;
        gather(parent, text);
      }
      tree.close(hasOwnText || !hasFields ? text.trim() : undefined);
    },
  };
}

/** Past the limit, an element is either a list, whose text is not used, or is refused for what it has. */
function gather(element: OpenElement, text: string): void {
  if (element.text.length <= 2 * MAX_ROW_CHARACTERS) {
    element.text += text;
  }
}
