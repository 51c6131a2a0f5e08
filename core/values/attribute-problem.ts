import type { Attribute, AttributeType } from './entity-type.js';
import { isPhoneRegion } from './phone.js';
import { problemWithSteps } from './prepare.js';

/** Comparators read these values back as quantities, so nothing may rewrite them. */
const QUANTITIES: readonly AttributeType[] = ['date', 'number', 'volume', 'coordinates'];

const WITHOUT_ACCENT_SETTING: readonly AttributeType[] = [...QUANTITIES, 'postcode', 'phone', 'email'];

/** The cause and the remedy, if an attribute's settings do not suit its type. The caller names the place. */
export function problemWithAttribute(attribute: Attribute): string | undefined {
  const { type, region, keepAccents = false, prepare = [] } = attribute;
  if (region !== undefined && type !== 'phone') {
    return `"region" is for the type phone, not ${type}. Remove it, or change the type.`;
  }
  if (region !== undefined && !isPhoneRegion(region)) {
    return `the region "${region}" is unknown. Use a country's two capital letters in ISO 3166, such as US or GB.`;
  }
  if (keepAccents && WITHOUT_ACCENT_SETTING.includes(type)) {
    return `"keepAccents" does nothing for the type ${type}. Remove it.`;
  }
  if (prepare.length > 0 && QUANTITIES.includes(type)) {
    return `"prepare" works on text, not on the type ${type}. Remove it, or change the type to text.`;
  }
  return problemWithSteps(prepare);
}
