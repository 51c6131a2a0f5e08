import { ORGANISATION, PERSON } from '../../../core/entities/built-in.js';
import { type DateOrder, parseDate } from '../../../core/values/date.js';
import type { Attribute, AttributeType, EntityType } from '../../../core/values/entity-type.js';
import { splitFullName } from '../../../core/values/full-name.js';
import { normalise } from '../../../core/values/normalise.js';
import type { Draft, MentionKind } from '../../api/schemas/extractions.js';
import { MAX_ENQUIRY_VALUES } from '../../enquiry/read-enquiry.js';
import { spellingOf, type StoredMention, type StoredText } from './mention.js';

/** No type says that an attribute is a town, so its name has to. */
const TOWN = /(?:^|[._])(?:city|town|locality|place|location)$/i;
const STREET = /^\d|\s(?:street|st|road|rd|avenue|ave|lane|drive|way|close|square|boulevard)\.?$/i;

interface Offer {
  readonly attribute: Attribute;
  readonly value: string;
}

/** The entity type that some mentions are about, if the user does not say. */
export function usualEntity(mentions: readonly StoredMention[]): EntityType {
  const has = (kind: MentionKind): boolean => mentions.some((mention) => mention.kind === kind);
  return has('organisation') && !has('person') ? ORGANISATION : PERSON;
}

/** Its values are ones that an enquiry accepts. A mention that gives none is listed with the reason. */
export function draftOf(entity: EntityType, stored: StoredText, mentions: readonly StoredMention[]): Draft {
  const values = new Map<string, string[]>();
  const unused: Draft['unused'] = [];
  for (const mention of mentions) {
    const spelling = spellingOf(stored.text, mention).normalize('NFC').replace(/\s+/g, ' ').trim();
    const dates = mention.kind === 'date' ? readingsOfDate(spelling, stored.dateOrder) : [];
    const offers = offersOf(entity, mention.kind, dates[0] ?? spelling);
    const reason =
      offers.length === 0
        ? `The entity type "${entity.name}" has no attribute for this ${mention.kind}.`
        : dates.length > 1
          ? 'Its day and month could be either way round. Write the month as a word, or send the text with a "dateOrder".'
          : offers.map((offer) => problemWith(offer, values)).find((problem) => problem !== undefined);
    if (reason !== undefined) {
      unused.push({ mention: mention.id, reason });
      continue;
    }
    for (const { attribute, value } of offers) {
      values.set(attribute.name, [...new Set([...(values.get(attribute.name) ?? []), value])]);
    }
  }
  return { entity: entity.name, values: Object.fromEntries(values), unused };
}

function offersOf({ attributes }: EntityType, kind: MentionKind, text: string): Offer[] {
  // An attribute that reads another's values gets them from the enquiry.
  const own = attributes.filter(({ from }) => from === undefined);
  const offer = (attribute: Attribute | undefined, value: string): Offer[] =>
    attribute === undefined || value === '' ? [] : [{ attribute, value }];
  const byType = (type: AttributeType, value = text): Offer[] =>
    offer(
      own.find((attribute) => attribute.type === type),
      value,
    );

  switch (kind) {
    case 'person': {
      const { given, surname } = splitFullName(text);
      return [...byType('given-name', given), ...byType('surname', surname), ...byType('full-name')];
    }
    case 'place':
      return STREET.test(text)
        ? byType('address')
        : offer(
            own.find(({ name }) => TOWN.test(name)),
            text,
          );
    case 'organisation':
    case 'date':
    case 'phone':
    case 'email':
      return byType(kind);
  }
}

/** Two, if it takes a guess. */
function readingsOfDate(text: string, order: DateOrder | null): string[] {
  const orders: readonly DateOrder[] = order === null ? ['dmy', 'mdy'] : [order];
  return [...new Set(orders.flatMap((one) => parseDate(text, one) ?? []))];
}

function problemWith(
  { attribute, value }: Offer,
  values: ReadonlyMap<string, readonly string[]>,
): string | undefined {
  const reading = normalise(attribute, value);
  if (reading.kind !== 'value') {
    const problem = reading.kind === 'unreadable' ? reading.problem : 'stands for no value';
    return `As "${attribute.name}" it ${problem}. Correct the mention.`;
  }
  const others = (values.get(attribute.name) ?? []).filter((other) => other !== value);
  const most = attribute.repeated === true ? MAX_ENQUIRY_VALUES : 1;
  return others.length < most
    ? undefined
    : `"${attribute.name}" takes ${most === 1 ? 'one value' : `${most} values`}, and has no room. Choose fewer mentions.`;
}
