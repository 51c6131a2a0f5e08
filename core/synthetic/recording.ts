import { dateTypo, otherSex, textTypo, type Typo } from './noise.js';
import type { Person } from './person.js';
import type { Random } from './random.js';
import type { FaultRates, RecordingRates } from './rates.js';

/** A person as somebody wrote them down, with typos and gaps. */
export function asRecorded(person: Person, rates: RecordingRates, random: Random): Person {
  const hasAddress = !random.chance(rates.addressMissing);
  return {
    given_name: withFaults(person.given_name, textTypo, rates.name, random),
    surname: withFaults(person.surname, textTypo, rates.name, random),
    birth_date: withFaults(person.birth_date, dateTypo, rates.birthDate, random),
    sex: withFaults(person.sex, otherSex, rates.sex, random),
    street: hasAddress ? withTypo(person.street, textTypo, rates.streetTypo, random) : '',
    city: hasAddress ? withTypo(person.city, textTypo, rates.cityTypo, random) : '',
    postcode: hasAddress ? withTypo(person.postcode, textTypo, rates.postcodeTypo, random) : '',
    phone: withFaults(person.phone, textTypo, rates.phone, random),
  };
}

function withFaults(value: string, typo: Typo, rates: FaultRates, random: Random): string {
  return random.chance(rates.missing) ? '' : withTypo(value, typo, rates.typo, random);
}

function withTypo(value: string, typo: Typo, rate: number, random: Random): string {
  return random.chance(rate) ? typo(value, random) : value;
}
