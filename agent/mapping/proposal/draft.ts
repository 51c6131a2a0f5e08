import type { Role } from '../../../core/headers/roles.js';
import { DateOrderEvidence } from '../../../core/values/date-order.js';
import type { Attribute, EntityType } from '../../../core/values/entity-type.js';
import type { WrittenMapping } from '../written/dataset-schema.js';
import { fits, plainRoleOf } from './field-role.js';
import type { SampledField } from './sample.js';

/** The roles that fill each attribute of the built-in types, the best first. */
const ROLES_OF: ReadonlyMap<string, readonly Role[]> = new Map([
  ['given_name', ['given-name']],
  ['surname', ['surname']],
  ['birth_date', ['birth-date']],
  ['sex', ['sex']],
  ['street', ['street']],
  ['city', ['city']],
  ['postcode', ['postcode']],
  ['phone', ['phone']],
  ['email', ['email']],
  ['national_id', ['national-id']],
  ['name', ['organisation', 'name']],
  ['country', ['country']],
]);

const REGISTRATION =
  /^(?:company|business|org|organi[sz]ation)?(?:reg|registration|company)(?:number|num|no|nr|id)$|^(?:crn|ein|lei|siren|kvk|abn)$/;
const SECOND_LINE = /[2-9]$/;

/** A mapping of some fields to an entity type. */
export class Draft {
  readonly entity: string;
  readonly attributes: Record<string, WrittenMapping> = {};
  readonly used = new Set<SampledField>();
  readonly notes: string[] = [];
  private readonly roles: ReadonlyMap<SampledField, Role | undefined>;

  constructor(
    entity: EntityType,
    private readonly fields: readonly SampledField[],
  ) {
    this.entity = entity.name;
    this.roles = new Map(fields.map((field) => [field, plainRoleOf(field)]));
    for (const attribute of entity.attributes.filter(({ from }) => from === undefined)) {
      const mapping = this.mappingOf(attribute);
      if (mapping !== undefined) {
        this.attributes[attribute.name] = mapping;
      }
    }
  }

  has(attribute: string): boolean {
    return Object.hasOwn(this.attributes, attribute);
  }

  withRole(role: Role): SampledField[] {
    return this.fields.filter((field) => this.roles.get(field) === role);
  }

  private mappingOf(attribute: Attribute): WrittenMapping | undefined {
    const [first, ...others] = this.candidatesFor(attribute);
    if (first === undefined) {
      return this.fromFullName(attribute);
    }
    this.used.add(first);
    if (attribute.type === 'date') {
      return this.dateFrom(first);
    }
    if (attribute.type === 'address') {
      return this.streetFrom(first);
    }
    if (attribute.name === 'sex' && first.values.some((text) => /^\d+$/.test(text))) {
      this.notes.push(`"${first.reference}" holds numbers. Give "sex" a lookup from them to m and f.`);
    }
    if ((attribute.type === 'phone' || attribute.type === 'email') && others.length > 0) {
      others.forEach((field) => this.used.add(field));
      return [first, ...others].map(({ reference }) => reference);
    }
    return first.reference;
  }

  private candidatesFor({ name, type }: Attribute): SampledField[] {
    const sameName = this.fields.filter((field) => field.reference === name && fits(field, type));
    const byName =
      name === 'registration_number'
        ? this.fields.filter((field) => REGISTRATION.test(field.header.key) && fits(field, type))
        : (ROLES_OF.get(name) ?? []).flatMap((role) => this.withRole(role));
    // A former name or a second line is not the attribute itself. A second phone is.
    const isContact = type === 'phone' || type === 'email';
    const current = byName.filter(
      ({ header }) => !header.isAlias && (isContact || !SECOND_LINE.test(header.key)),
    );
    return [...new Set([...sameName, ...current])];
  }

  private fromFullName({ name }: Attribute): WrittenMapping | undefined {
    const field = [...this.withRole('full-name'), ...this.withRole('name')].find(
      ({ header }) => !header.isAlias,
    );
    if (field === undefined || (name !== 'given_name' && name !== 'surname')) {
      return undefined;
    }
    if (field.values.filter((text) => /[\s,]/.test(text)).length < field.values.length / 2) {
      // Beside a surname, a name of one word is the given one.
      const isGiven = name === 'given_name' && this.withRole('surname').length > 0;
      return isGiven ? this.use(field) : undefined;
    }
    return { column: this.use(field), take: name === 'surname' ? 'surname' : 'given' };
  }

  private streetFrom(street: SampledField): WrittenMapping {
    const [number] = this.withRole('house-number');
    const hasOwnNumbers =
      street.values.filter((text) => /^\d+\s/.test(text)).length > street.values.length / 2;
    if (number === undefined || hasOwnNumbers || street.column.isArray) {
      return street.reference;
    }
    this.used.add(number);
    return { expression: `$trim(${inJsonata(number)} & ' ' & ${inJsonata(street)})` };
  }

  private dateFrom({ reference, values }: SampledField): WrittenMapping {
    const evidence = new DateOrderEvidence();
    values.forEach((text, line) => evidence.add(text, line));
    const verdict = evidence.verdict();
    if (verdict.kind === 'decided') {
      return { column: reference, dateOrder: verdict.order };
    }
    if (verdict.kind !== 'none-needed') {
      this.notes.push(
        `The dates in "${reference}" do not show whether the day or the month comes first, and count as missing ` +
          'until you give the dataset "dateOrder: dmy" or "dateOrder: mdy".',
      );
    }
    return reference;
  }

  private use(field: SampledField): string {
    this.used.add(field);
    return field.reference;
  }
}

function inJsonata({ reference, column }: SampledField): string {
  const steps = [column.name, ...reference.slice(column.name.length).split('.').slice(1)];
  return steps.map((step) => (/^[a-z_]\w*$/i.test(step) ? step : `\`${step}\``)).join('.');
}
