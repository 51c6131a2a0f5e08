import { isAllowed } from '../../../core/entities/allowed.js';
import type { DateOrder } from '../../../core/values/date.js';
import type { Attribute } from '../../../core/values/entity-type.js';
import { normalise } from '../../../core/values/normalise.js';

/** Tests values as they are written. One that counts as missing always passes. */
export function allowedBy(attribute: Attribute, dateOrder?: DateOrder): (text: string) => boolean {
  if (attribute.allowed === undefined) {
    return () => true;
  }
  return (text) => {
    const reading = normalise(attribute, text, dateOrder);
    return reading.kind === 'missing' || (reading.kind === 'value' && isAllowed(attribute, reading.value));
  };
}
