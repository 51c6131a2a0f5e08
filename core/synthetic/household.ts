import { drawBirthDate } from './calendar.js';
import { byWeight } from './distribution.js';
import type { Frequencies } from './frequencies.js';
import { drawHome, drawPhone, type Home } from './home.js';
import { otherSex } from './noise.js';
import type { Person } from './person.js';
import type { Random } from './random.js';
import { HOUSEHOLD_RATES } from './rates.js';

export const ADULT_AGE = 18;

const OLDEST_AGE = 95;
const YOUNGEST_HEAD_AGE = 20;
const AGE_WHEN_COHORTS_THIN = 62;
const FAMILY_HEAD_AGES = { least: 24, most: 54 };
const AGES_AT_CHILDBIRTH = { least: 19, most: 40 };
const WIDEST_SPOUSE_GAP = 6;

/** The bound is for a list of names too short to go round. */
const MAX_NAME_ATTEMPTS = 20;

const drawAdultAge = byWeight(
  Array.from({ length: OLDEST_AGE - YOUNGEST_HEAD_AGE + 1 }, (_, index) => {
    const age = YOUNGEST_HEAD_AGE + index;
    return { value: age, weight: OLDEST_AGE + 1 - Math.max(age, AGE_WHEN_COHORTS_THIN) };
  }),
);

/** People who live together, as they truly are: no typos and no gaps. It grows one member at a time. */
export class Household {
  readonly home: Home;
  private readonly members: Person[] = [];
  private readonly head: Person;
  private readonly headAge: number;
  private readonly hasCouple: boolean;
  private lastChild: Person | undefined;

  constructor(
    size: number,
    private readonly frequencies: Frequencies,
    private readonly random: Random,
  ) {
    this.home = drawHome(frequencies.place(random), frequencies, random);
    this.hasCouple = random.chance(HOUSEHOLD_RATES.couple);
    this.headAge =
      size > 2 ? random.between(FAMILY_HEAD_AGES.least, FAMILY_HEAD_AGES.most) : drawAdultAge(random);

    const sex = this.drawSex();
    const birthDate = drawBirthDate(this.headAge, random);
    this.head = this.add(this.unusedName(sex), frequencies.surname(random), birthDate, sex);
  }

  /** The head is member 0. Nobody depends on later members, so those need not be drawn. */
  member(index: number): Person {
    let member = this.members[index];
    while (member === undefined) {
      if (this.hasCouple && this.members.length === 1) {
        this.addSpouse();
      } else {
        this.lastChild = this.addChild();
      }
      member = this.members[index];
    }
    return member;
  }

  addSpouse(): Person {
    const { random, head } = this;
    const sex = random.chance(HOUSEHOLD_RATES.sameSex) ? head.sex : otherSex(head.sex);
    const gap = random.between(0, WIDEST_SPOUSE_GAP) - random.between(0, WIDEST_SPOUSE_GAP);
    const age = Math.min(Math.max(this.headAge + gap, ADULT_AGE), OLDEST_AGE);
    const surname = this.drawSurname(HOUSEHOLD_RATES.spouseSharesSurname);
    return this.add(this.unusedName(sex), surname, drawBirthDate(age, random), sex);
  }

  addTwinOf(sibling: Person): Person {
    const sex = this.drawSex();
    return this.add(this.unusedName(sex), sibling.surname, sibling.birth_date, sex);
  }

  private addChild(): Person {
    const { random, headAge } = this;
    if (this.lastChild !== undefined && random.chance(HOUSEHOLD_RATES.twin)) {
      return this.addTwinOf(this.lastChild);
    }

    const ageAtBirth = random.between(AGES_AT_CHILDBIRTH.least, Math.min(AGES_AT_CHILDBIRTH.most, headAge));
    const birthDate = drawBirthDate(headAge - ageAtBirth, random);
    const sex = this.drawSex();

    const father =
      sex === 'M' && random.chance(HOUSEHOLD_RATES.junior) ? this.fatherToNameAfter() : undefined;
    if (father !== undefined) {
      return this.add(father.given_name, father.surname, birthDate, sex);
    }
    return this.add(
      this.unusedName(sex),
      this.drawSurname(HOUSEHOLD_RATES.childSharesSurname),
      birthDate,
      sex,
    );
  }

  private fatherToNameAfter(): Person | undefined {
    const parents = this.members.slice(0, this.hasCouple ? 2 : 1);
    const father = parents.find((parent) => parent.sex === 'M');
    const namesakes = this.members.filter((member) => member.given_name === father?.given_name);
    return namesakes.length === 1 ? father : undefined;
  }

  private add(givenName: string, surname: string, birthDate: string, sex: string): Person {
    const { street, place, phone } = this.home;
    const sharesPhone = this.members.length === 0 || this.random.chance(HOUSEHOLD_RATES.sharesPhone);
    const person = {
      given_name: givenName,
      surname,
      birth_date: birthDate,
      sex,
      street,
      city: place.city,
      postcode: place.postcode,
      phone: sharesPhone ? phone : drawPhone(place, this.random),
    };
    this.members.push(person);
    return person;
  }

  /** Twins of one name would be the same record twice, and no truth could tell them apart. */
  private unusedName(sex: string): string {
    const drawName = sex === 'F' ? this.frequencies.femaleName : this.frequencies.maleName;
    let name = drawName(this.random);
    for (let attempt = 1; attempt < MAX_NAME_ATTEMPTS && this.isTaken(name); attempt++) {
      name = drawName(this.random);
    }
    return name;
  }

  private isTaken(givenName: string): boolean {
    return this.members.some((member) => member.given_name === givenName);
  }

  private drawSurname(sharingRate: number): string {
    return this.random.chance(sharingRate) ? this.head.surname : this.frequencies.surname(this.random);
  }

  private drawSex(): string {
    return this.random.chance(0.5) ? 'F' : 'M';
  }
}
