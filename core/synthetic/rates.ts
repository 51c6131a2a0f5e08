/** How often one attribute is written down wrongly, and how often not at all. */
export interface FaultRates {
  readonly typo: number;
  readonly missing: number;
}

export interface RecordingRates {
  /** For the given name and the surname, each on its own. */
  readonly name: FaultRates;
  readonly birthDate: FaultRates;
  readonly sex: FaultRates;
  readonly phone: FaultRates;
  /** Street, city and postcode go missing together. */
  readonly addressMissing: number;
  readonly streetTypo: number;
  readonly cityTypo: number;
  readonly postcodeTypo: number;
}

export const ROW_RATES: RecordingRates = {
  name: { typo: 0.02, missing: 0.01 },
  birthDate: { typo: 0.01, missing: 0.02 },
  sex: { typo: 0.002, missing: 0.01 },
  phone: { typo: 0.01, missing: 0.15 },
  addressMissing: 0.05,
  streetTypo: 0.02,
  cityTypo: 0.01,
  postcodeTypo: 0.01,
};

export const ENQUIRY_RATES: RecordingRates = {
  name: { typo: 0.08, missing: 0.01 },
  birthDate: { typo: 0.04, missing: 0.02 },
  sex: { typo: 0.005, missing: 0.01 },
  phone: { typo: 0.03, missing: 0.15 },
  addressMissing: 0.05,
  streetTypo: 0.08,
  cityTypo: 0.03,
  postcodeTypo: 0.03,
};

/** What happens to a person between the row and the enquiry. */
export const LIFE_EVENT_RATES = {
  move: 0.12,
  /** Of moves. */
  withinPostcode: 0.3,
  /** Of moves. */
  newPhone: 0.4,
  /** Of adults. */
  newSurname: 0.025,
} as const;

export const HOUSEHOLD_RATES = {
  /** Of households of two or more; the rest are one parent with children. */
  couple: 0.8,
  /** Of couples. */
  sameSex: 0.02,
  spouseSharesSurname: 0.8,
  childSharesSurname: 0.93,
  sharesPhone: 0.6,
  /** Of sons, until one bears his father's given name. */
  junior: 0.06,
  /** Of children with an elder sibling. That is about half of them, so as many children are twins. */
  twin: 0.03,
} as const;

/** One enquiry in this many is about someone who is not in the table. */
export const ENQUIRIES_PER_ABSENTEE = 5;

/** Of the people who are not in the table, those with a relative who is. The rest are strangers. */
export const ABSENTEE_RATES = {
  twin: 0.03,
  spouse: 0.15,
} as const;
