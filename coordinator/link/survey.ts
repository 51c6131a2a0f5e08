import { at } from '../../core/collections/at.js';
import { badInput } from '../../core/runtime/errors.js';
import { checkIds } from '../../core/tables/ids.js';
import type { TableRow } from '../../core/tables/table.js';
import { DateOrderEvidence } from '../../core/values/date-order.js';
import type { DateOrder } from '../../core/values/date.js';
import type { Attribute } from '../../core/values/entity-type.js';
import { MAX_VALUE_LENGTH, normalise } from '../../core/values/normalise.js';
import type { FileColumns } from './columns.js';
import { ContentDigest } from './content-digest.js';

/** One or two unreadable values may be slips. This many, and no readable one, is the wrong column or format. */
const UNREADABLE_COLUMN = 3;

/** A file that has been read through once and found sound. */
export interface SurveyedFile extends FileColumns {
  readonly rows: number;
  readonly dateOrders: ReadonlyMap<string, DateOrder>;
  /** Changes with any id, and with any cell that an attribute reads. */
  readonly digest: string;
  readonly warnings: readonly string[];
}

/** Finds every fault of a file before any work is done on it. `dateOrder` settles columns that do not show theirs. */
export async function surveyFile(file: FileColumns, dateOrder: DateOrder | undefined): Promise<SurveyedFile> {
  const { table, id } = file;
  const surveys = file.attributes.map(({ attribute, columns }) => {
    const names = columns.map((column) => `"${at(table.columns, column)}"`).join(' or ');
    return new AttributeSurvey(attribute, columns, table.path, `column ${names}`);
  });
  const digest = new ContentDigest(file);

  const rows = await checkIds(table, id, (row) => {
    digest.add(row);
    surveys.forEach((survey) => survey.add(row));
  });

  const dateOrders = new Map<string, DateOrder>();
  const warnings = [...table.notices];
  for (const survey of surveys) {
    const order = survey.dateOrder(dateOrder);
    if (order !== undefined) {
      dateOrders.set(survey.attribute.name, order);
    }
    warnings.push(...survey.warnings(order ?? 'dmy'));
  }
  return { ...file, rows, dateOrders, digest: digest.finish(), warnings };
}

interface Readings {
  readable: number;
  unreadable: number;
  first?: { readonly line: number; readonly problem: string };
}

class AttributeSurvey {
  private seen: 'no rows' | 'only blanks' | 'text' = 'no rows';
  private readonly evidence = new DateOrderEvidence();
  /** The order is known only at the end, so values are tried in both. */
  private readonly readings: Record<DateOrder, Readings> = {
    dmy: { readable: 0, unreadable: 0 },
    mdy: { readable: 0, unreadable: 0 },
  };

  constructor(
    readonly attribute: Attribute,
    private readonly columns: readonly number[],
    private readonly path: string,
    private readonly place: string,
  ) {}

  add({ cells, line }: TableRow): void {
    for (const column of this.columns) {
      const text = cells[column] ?? '';
      if (this.seen !== 'text') {
        this.seen = text.trim() === '' ? 'only blanks' : 'text';
      }
      if (this.attribute.type === 'date') {
        this.evidence.add(text, line);
        this.read(text, line, 'dmy');
        this.read(text, line, 'mdy');
      } else if (text.length > MAX_VALUE_LENGTH) {
        this.read(text, line, 'dmy');
      }
    }
  }

  dateOrder(chosen: DateOrder | undefined): DateOrder | undefined {
    const verdict = this.evidence.verdict();
    if (verdict.kind === 'none-needed' || verdict.kind === 'decided') {
      return verdict.kind === 'decided' ? verdict.order : undefined;
    }
    if (chosen !== undefined) {
      return chosen;
    }
    const cause =
      verdict.kind === 'ambiguous'
        ? `${verdict.example.line}: the dates in ${this.place} could have the day or the month first.`
        : `${verdict.dmy.line}: the date in ${this.place} has the day first, but that on line ${verdict.mdy.line} has the month first.`;
    throw badInput(`${this.path}:${cause} Settle it with --date-order dmy or --date-order mdy.`);
  }

  warnings(order: DateOrder): string[] {
    if (this.seen === 'only blanks') {
      return [
        `${this.path}: ${this.place} is empty in every row, so it gives no evidence. If the values are in another column, name it with --map.`,
      ];
    }
    const { readable, unreadable, first } = this.readings[order];
    if (first === undefined) {
      return [];
    }
    const cause = `${this.path}:${first.line}: the value in ${this.place} ${first.problem}`;
    if (this.attribute.type === 'date' && readable === 0 && unreadable >= UNREADABLE_COLUMN) {
      throw badInput(
        `${cause}, and nor is any other. Write them as YYYY-MM-DD, or use --ignore ${this.attribute.name}.`,
      );
    }
    const others = unreadable > 1 ? `, like ${unreadable - 1} more in that column` : '';
    return [`${cause}. It is compared as missing${others}.`];
  }

  private read(text: string, line: number, order: DateOrder): void {
    const reading = normalise(this.attribute, text, order);
    const readings = this.readings[order];
    if (reading.kind === 'value') {
      readings.readable++;
    } else if (reading.kind === 'unreadable') {
      readings.unreadable++;
      readings.first ??= { line, problem: reading.problem };
    }
  }
}
