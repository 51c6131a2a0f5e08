import { ageOf } from './calendar.js';
import type { Frequencies } from './frequencies.js';
import { drawHome } from './home.js';
import { ADULT_AGE } from './household.js';
import type { Person } from './person.js';
import type { Place } from './places.js';
import type { Random } from './random.js';
import { LIFE_EVENT_RATES } from './rates.js';

/** The same person some time later, who may have left `place` or taken another surname. */
export function afterLifeEvents(
  person: Person,
  place: Place,
  frequencies: Frequencies,
  random: Random,
): Person {
  const settled = random.chance(LIFE_EVENT_RATES.move) ? moved(person, place, frequencies, random) : person;
  const isRenamed = ageOf(person.birth_date) >= ADULT_AGE && random.chance(LIFE_EVENT_RATES.newSurname);
  return isRenamed ? { ...settled, surname: frequencies.surname(random) } : settled;
}

function moved(person: Person, from: Place, frequencies: Frequencies, random: Random): Person {
  const place = random.chance(LIFE_EVENT_RATES.withinPostcode) ? from : frequencies.place(random);
  const home = drawHome(place, frequencies, random);
  return {
    ...person,
    street: home.street,
    city: place.city,
    postcode: place.postcode,
    phone: random.chance(LIFE_EVENT_RATES.newPhone) ? home.phone : person.phone,
  };
}
