import { badInput } from '../runtime/errors.js';
import type { Frequencies } from './frequencies.js';
import { loneMembershipUpTo, membershipAt, type Membership } from './household-layout.js';
import { Household } from './household.js';
import { afterLifeEvents } from './life-events.js';
import { MAX_PERMUTATION_SIZE, Permutation } from './permutation.js';
import type { Person } from './person.js';
import { Random } from './random.js';
import { ABSENTEE_RATES, ENQUIRIES_PER_ABSENTEE, ENQUIRY_RATES, ROW_RATES } from './rates.js';
import { asRecorded } from './recording.js';

export { PERSON_ATTRIBUTES, type Person } from './person.js';

export interface GeneratedEnquiry {
  readonly person: Person;
  /** The index of the row that is the same person, if the table has one. */
  readonly truth: number | undefined;
}

export interface PopulationOptions {
  readonly seed: number;
  readonly rows: number;
  readonly frequencies: Frequencies;
}

/** Whom an enquiry is about. */
interface Subject {
  readonly person: Person;
  readonly household: Household;
}

/** Each use of chance has a stream of its own, so that a row's typos say nothing of its enquiry's. */
const STREAMS = { rowOrder: 1, enquiryOrder: 2, household: 3, row: 4, absenteeTurn: 5, enquiry: 6 } as const;

/** A table of made-up people and enquiries about them. Each is computed from its index; none is stored. */
export class Population {
  readonly rows: number;
  private readonly seed: number;
  private readonly frequencies: Frequencies;
  private readonly rowOrder: Permutation;
  private readonly enquiryOrder: Permutation;

  constructor({ seed, rows, frequencies }: PopulationOptions) {
    if (!Number.isSafeInteger(seed)) {
      throw badInput(`The seed must be a whole number of at most 15 digits, not ${seed}.`);
    }
    if (!Number.isInteger(rows) || rows < 1 || rows > MAX_PERMUTATION_SIZE) {
      throw badInput(
        `The number of rows must be a whole number from 1 to ${MAX_PERMUTATION_SIZE}, not ${rows}.`,
      );
    }

    this.rows = rows;
    this.seed = seed;
    this.frequencies = frequencies;
    this.rowOrder = new Permutation(rows, new Random(seed, STREAMS.rowOrder));
    this.enquiryOrder = new Permutation(rows, new Random(seed, STREAMS.enquiryOrder));
  }

  row(index: number): Person {
    const { person } = this.subjectOfRow(index);
    return asRecorded(person, ROW_RATES, new Random(this.seed, STREAMS.row, index));
  }

  /** There is no last enquiry: once every row has been asked about, each is sighted afresh. */
  enquiry(index: number): GeneratedEnquiry {
    if (!Number.isSafeInteger(index) || index < 0) {
      throw new RangeError(`Enquiries are numbered from 0; there is no enquiry ${index}.`);
    }

    const random = new Random(this.seed, STREAMS.enquiry, index);
    const truth = this.truthOf(index);
    const { person, household } = truth === undefined ? this.drawAbsentee(random) : this.subjectOfRow(truth);
    const later = afterLifeEvents(person, household.home.place, this.frequencies, random);
    return { person: asRecorded(later, ENQUIRY_RATES, random), truth };
  }

  /** One absentee in each group, rather than a coin for each enquiry, lets the others be counted. */
  private truthOf(enquiry: number): number | undefined {
    const group = Math.floor(enquiry / ENQUIRIES_PER_ABSENTEE);
    const turn = enquiry % ENQUIRIES_PER_ABSENTEE;
    const absenteeTurn = new Random(this.seed, STREAMS.absenteeTurn, group).below(ENQUIRIES_PER_ABSENTEE);
    if (turn === absenteeTurn) {
      return undefined;
    }

    const absenteesBefore = turn > absenteeTurn ? group + 1 : group;
    return this.enquiryOrder.apply((enquiry - absenteesBefore) % this.rows);
  }

  private subjectOfRow(row: number): Subject {
    const membership = membershipAt(this.rowOrder.apply(row));
    const household = this.householdOf(membership);
    return { person: household.member(membership.member), household };
  }

  private drawAbsentee(random: Random): Subject {
    const kind = random.fraction();
    if (kind < ABSENTEE_RATES.twin) {
      return this.absentTwin(membershipAt(random.below(this.rows)));
    }
    if (kind < ABSENTEE_RATES.twin + ABSENTEE_RATES.spouse) {
      const household = this.householdOf(loneMembershipUpTo(random.below(this.rows)));
      return { person: household.addSpouse(), household };
    }

    const { size, member } = membershipAt(random.below(MAX_PERMUTATION_SIZE));
    const household = new Household(size, this.frequencies, random);
    return { person: household.member(member), household };
  }

  private absentTwin(sibling: Membership): Subject {
    const household = this.householdOf(sibling);
    // The members in the table come first, so that the twin takes neither the place nor the name of one.
    household.member(sibling.size - 1);
    return { person: household.addTwinOf(household.member(sibling.member)), household };
  }

  private householdOf({ household, size }: Membership): Household {
    return new Household(size, this.frequencies, new Random(this.seed, STREAMS.household, household));
  }
}
