import { describe, expect, it } from 'vitest';
import { planColumns } from '../../../../coordinator/link/columns/plan.js';
import { openTable } from '../../../../core/tables/open-table.js';
import { hasPublicData, publicData } from '../../../support/public-data.js';
import { choicesOf, people, planOf, summaryOf, tableOf } from './sample-tables.js';

const PEOPLE = people(240);
const LEFT = PEOPLE.slice(0, 160);
const RIGHT = PEOPLE.slice(80);

/** Each side is a function from a person to a row. Half of each file's people are in the other. */
const plan = (left, right = left, choices?) => planOf(LEFT.map(left), RIGHT.map(right), choices);
const infer = async (left, right = left, choices?) => summaryOf(await plan(left, right, choices));
const bare = (...cells) => Object.fromEntries(cells.map((cell, index) => [`column_${index + 1}`, cell]));
const fullName = (person) => `${person.given} ${person.surname}`;

describe('pairing columns', () => {
  it('pairs headers across spellings and languages, even with no value in common', async () => {
    const left = [{ firstName: 'Ann', 'Last Name': 'Lee', DOB: '1980-02-01', 'address.zip': '10115' }];
    const right = [{ PLZ: '80331', Geburtsdatum: '3.4.1975', Nachname: 'Roth', Prénom: 'Ute' }];

    expect(summaryOf(await planOf(left, right))).toEqual({
      birth_date: 'date: DOB ~ Geburtsdatum',
      given_name: 'given-name: firstName ~ Prénom',
      postcode: 'postcode: address.zip ~ PLZ',
      surname: 'surname: Last Name ~ Nachname',
    });
  });

  it('pairs and types files without headers, with a sixth of the values spoilt', async () => {
    const spoilt = (p, value) => (p.index % 6 === 0 ? `see note ${p.index}` : value);
    const left = (p) =>
      bare(
        p.given,
        p.surname,
        spoilt(p, p.born),
        p.sex,
        `${p.number} ${p.street}`,
        p.postcode,
        spoilt(p, p.phone),
        spoilt(p, p.email),
      );
    const right = (p) =>
      bare(
        p.email,
        p.phone.replaceAll('-', ''),
        p.postcode,
        `${p.number} ${p.street}`,
        p.sex,
        p.born,
        p.surname.toUpperCase(),
        p.given,
      );

    expect(await infer(left, right)).toEqual({
      given_name: 'given-name: column_1 ~ column_8',
      surname: 'surname: column_2 ~ column_7',
      birth_date: 'date: column_3 ~ column_6',
      sex: 'category: column_4 ~ column_5',
      street: 'address: column_5 ~ column_4',
      postcode: 'postcode: column_6 ~ column_3',
      phone: 'phone: column_7 ~ column_2',
      email: 'email: column_8 ~ column_1',
    });
  });

  it('believes the values when headers are swapped', async () => {
    const swapped = (p) => ({ first_name: p.surname, last_name: p.given, phone: p.email, email: p.phone });
    const proper = (p) => ({ first_name: p.given, last_name: p.surname, phone: p.phone, email: p.email });

    expect(await infer(swapped, proper)).toEqual({
      given_name: 'given-name: last_name ~ first_name',
      surname: 'surname: first_name ~ last_name',
      phone: 'phone: email ~ phone',
      email: 'email: phone ~ email',
    });
  });

  it('does not gather postcodes as phones when the headers have slipped by a column', async () => {
    const slipped = (p) => ({ phone: p.postcode, surname: p.phone, postcode: p.surname });
    const proper = (p) => ({ postcode: p.postcode, phone: p.phone, surname: p.surname });

    expect(await infer(slipped, proper)).toEqual({
      postcode: 'postcode: phone ~ postcode',
      phone: 'phone: surname ~ phone',
      surname: 'surname: postcode ~ surname',
    });
  });

  it('leaves unrelated columns unpaired, although their shapes agree', async () => {
    const left = (p) => ({
      surname: p.surname,
      town: p.city,
      age: 2020 - p.year,
      smoker: p.day % 2 ? 'yes' : 'no',
      dob: p.born,
    });
    const right = (p) => ({
      surname: p.surname,
      pet: p.given,
      visits: p.number,
      member: p.month % 2 ? 'yes' : 'no',
      joined: `201${p.day % 10}${p.born.slice(4)}`,
    });

    expect(Object.keys(await infer(left, right))).toEqual(['surname']);
  });

  it('pairs codes that only one file writes with a space', async () => {
    const inferred = await infer(
      (p) => ({ 'VAT No': `GB${p.ssn}` }),
      (p) => ({ 'Tax Reg': `GB ${p.ssn}` }),
    );

    expect(Object.values(inferred)).toEqual(['code: VAT No ~ Tax Reg']);
  });

  it('pairs codes that have gaps and few values in common, if their headers name the same thing', async () => {
    const inferred = await infer(
      (p) => ({ surname: p.surname, 'VAT No': p.index % 2 === 0 ? `GB${p.ssn}` : '' }),
      (p) => ({ surname: p.surname, 'VAT Reg': [`GB ${p.ssn}`, p.ssn, ''][p.index % 3] }),
    );

    expect(Object.values(inferred)).toContain('code: VAT No ~ VAT Reg');
  });

  it('finds the few values of a small file in a large one', async () => {
    const large = Array.from({ length: 20_000 }, (_, index) => ({ b: `K${(index * 7919) % 1_000_003}` }));
    const small = large.slice(0, 12).map(({ b }) => ({ a: b }));

    expect(summaryOf(await planOf(small, large))).toEqual({ a: 'code: a ~ b' });
    expect(summaryOf(await planOf(large, small))).toEqual({ b: 'code: b ~ a' });
  });

  it('infers the same whatever the case of the headers and the order of rows and columns', async () => {
    const row = (p) => ({
      givenName: p.given,
      homeTown: p.city,
      listPrice: p.price,
      ssn: p.ssn,
      birthYear: p.year,
    });
    const shouted = (p) =>
      Object.fromEntries(
        Object.entries(row(p))
          .reverse()
          .map(([key, cell]) => [key.toUpperCase(), cell]),
      );
    const usual = await plan(row);
    const other = await planOf(LEFT.map(shouted).reverse(), RIGHT.map(shouted).reverse());

    expect(other.attributes.map(({ attribute }) => attribute)).toEqual(
      usual.attributes.map(({ attribute }) => attribute),
    );
    expect(usual.attributes).toHaveLength(5);
  });

  it('refuses files with nothing in common, and names --map', async () => {
    await expect(
      plan(
        (p) => ({ town: p.city }),
        (p) => ({ price: p.price }),
      ),
    ).rejects.toThrow(/"town".*"price".*--map/);
  });
});

describe('types', () => {
  it('tells codes from numbers, and categories and long texts from text', async () => {
    const row = (p) => ({
      ssn: p.ssn,
      house_no: p.number,
      price: p.price,
      year: p.year,
      title: p.sex === 'F' ? 'Ms' : 'Mr',
      note: `${p.street} was seen from ${p.city}`,
      town: p.city,
    });
    const types = (await plan(row)).attributes.map(({ attribute }) => [attribute.name, attribute.type]);

    expect(Object.fromEntries(types)).toEqual({
      national_id: 'code',
      house_no: 'code',
      price: 'number',
      year: 'number',
      title: 'category',
      note: 'long-text',
      city: 'text',
    });
  });

  it.each([
    ['firms', (p) => ({ name: `${p.surname} ${p.city} Ltd` }), 'organisation'],
    [
      'restaurants',
      (p) => ({ name: p.day % 2 ? p.city : `The ${p.city} Grill`, phone: p.phone }),
      'organisation',
    ],
    ['products', (p) => ({ name: `Steel kettle ${p.number} W ${p.city} edition` }), 'long-text'],
  ])('does not take the names of %s for those of people', async (_, row, type) => {
    expect((await infer(row)).name).toBe(`${type}: name ~ name`);
  });

  it('takes numbers with an exponent for numbers, and not for a record key', async () => {
    const inferred = await infer(
      (p) => ({ worth: Number(p.price).toExponential() }),
      (p) => ({ umsatz: p.price }),
    );

    expect(inferred).toEqual({ worth: 'number: worth ~ umsatz' });
  });

  it("does not give a relative's name the name of the record's own", async () => {
    expect(Object.keys(await infer((p) => ({ mother_first_name: p.given, hotel: p.city })))).toEqual([
      'hotel',
      'mother_first_name',
    ]);
  });

  it("reads Excel's serial numbers as dates where the other file has dates", async () => {
    const serial = (p) => bare(Date.parse(p.born) / 86_400_000 + 25_569);

    expect(await infer((p) => ({ dob: p.born }), serial)).toEqual({ birth_date: 'date: dob ~ column_1' });
  });
});

describe('values in several columns', () => {
  const parts = (p) => ({ first: p.given, last: p.surname });

  it('splits a full name to meet its parts, or another full name', async () => {
    expect(await infer(parts, (p) => ({ name: `${p.surname}, ${p.given}` }))).toEqual({
      given_name: 'given-name: first ~ given name in name',
      surname: 'surname: last ~ surname in name',
    });
    expect(
      await infer(
        (p) => bare(fullName(p)),
        (p) => ({ patient: fullName(p) }),
      ),
    ).toEqual({
      given_name: 'given-name: given name in column_1 ~ given name in patient',
      surname: 'surname: surname in column_1 ~ surname in patient',
    });
  });

  it('keeps a full name beside its parts only where they have gaps', async () => {
    const complete = await plan((p) => ({ ...parts(p), name: fullName(p) }));
    const gappy = await infer((p) => ({ ...parts(p), first: p.day % 2 ? p.given : '', name: fullName(p) }));

    expect(complete.unused).toContainEqual({
      side: 'left',
      column: 'name',
      reason: expect.stringMatching(/parts/),
    });
    expect(gappy.name).toBe('full-name: name ~ name');
  });

  it('does not split a cell with several people', async () => {
    const row = (p) => ({ cast: `${fullName(p)}\x1e${fullName(PEOPLE[p.day])}` });

    expect(await infer(row)).toEqual({ cast: 'full-name: cast ~ cast' });
  });

  it.each([
    [
      (p) => ({ birth_day: p.day, birth_month: p.month, birth_year: p.year }),
      'birth_year + birth_month + birth_day',
    ],
    [
      (p) => ({ DayOfBirth: p.day, MonthOfBirth: p.month, YearOfBirth: p.year }),
      'YearOfBirth + MonthOfBirth + DayOfBirth',
    ],
    [
      (p) => ({ Geburtstag: p.day, Geburtsmonat: p.month, Geburtsjahr: p.year }),
      'Geburtsjahr + Geburtsmonat + Geburtstag',
    ],
    [(p) => ({ dob_d: p.day, dob_m: p.month, dob_y: p.year }), 'dob_y + dob_m + dob_d'],
    [(p) => ({ dd: p.day, mm: p.month, yyyy: p.year }), 'yyyy + mm + dd'],
    [(p) => bare(p.month, p.day, p.year), 'column_3 + column_1 + column_2'],
  ])('joins a date from three columns (%#)', async (row, joined) => {
    expect(await infer((p) => ({ dob: p.born }), row)).toEqual({ birth_date: `date: dob ~ ${joined}` });
  });

  it('joins a latitude and a longitude', async () => {
    const apart = (p) => ({ lng: p.longitude, lat: p.latitude });

    expect(await infer((p) => ({ where: `${p.latitude}, ${p.longitude}` }), apart)).toEqual({
      where: 'coordinates: where ~ lat + lng',
    });
  });

  it('joins the parts of an address in the order that the other file writes them', async () => {
    const apart = (p) => ({ street: p.street, no: p.number, town: p.city });

    expect(await infer((p) => ({ address: `${p.number} ${p.street}`, town: p.city }), apart)).toEqual({
      street: 'address: address ~ no + street',
      city: 'text: town ~ town',
    });
    expect(await infer(apart, (p) => ({ address: `${p.street} ${p.number}, ${p.city}` }))).toEqual({
      street: 'address: street + no + town ~ address',
    });
  });

  it('gathers phones and aliases as several values', async () => {
    const several = (p) => ({
      phone1: p.mobile,
      phone2: p.phone,
      surname: p.surname,
      maiden_name: PEOPLE[p.day].surname,
    });

    expect(await infer((p) => ({ tel: p.phone, surname: p.surname }), several)).toEqual({
      phone: 'phone: tel ~ phone1 or phone2',
      surname: 'surname: surname ~ surname or maiden_name',
    });
  });
});

describe('columns that are not evidence', () => {
  it.each([
    ['a row counter', (p) => p.index],
    ['a row counter', (p) => `rec-${p.index}-org`],
    ['a row counter', (p) => 5000 + p.index + Math.floor(p.index / 9)],
    ['the same in every row', () => 'import'],
    ['empty', (p) => (p.day % 2 ? '' : 'NULL')],
  ])('sets aside %s (%#)', async (reason, cell) => {
    const row = (p) => ({ score: cell(p), surname: p.surname });
    const shuffled = LEFT.toSorted((one, other) => one.ssn - other.ssn);

    expect((await planOf(shuffled.map(row), RIGHT.map(row))).unused).toEqual([
      { side: 'left', column: 'score', reason },
      { side: 'right', column: 'score', reason },
    ]);
  });

  it('drops a key that the files do not share, and keeps one that they do', async () => {
    const row = (prefix) => (p) => ({ ref: `${prefix}${p.ssn}`, account: `A${p.ssn}` });

    expect(Object.keys(await infer(row('L'), row('R')))).toEqual(['account']);
  });
});

describe("the user's corrections", () => {
  it('pairs, drops and types as told', async () => {
    const left = (p) => ({ key: p.index, a1: p.city, dob: p.born, sex: p.sex, year: p.year });
    const right = (p) => ({ id: p.index, zone: p.street, dob: p.born, sex: p.sex, year: p.year });
    const choices = {
      map: ['key~id', 'A1~zone'],
      ignore: ['birth_date', 'sex'],
      types: ['year=code', 'zone=text'],
    };
    const result = await plan(left, right, choices);

    expect(result.ids).toEqual({ left: 0, right: 0 });
    expect(summaryOf(result)).toEqual({ a1: 'text: a1 ~ zone', year: 'code: year ~ year' });
    expect(result.unused.map(({ reason }) => reason)).toEqual(Array(4).fill('ignored'));
  });

  it('takes a repeated column as a full name, a whole date or address, or a value with several partners', async () => {
    const left = (p) => ({ who: fullName(p), when: p.born, home: `${p.number} ${p.street}`, town: p.city });
    const right = (p) => ({
      ...bare(p.surname, p.given),
      day: p.day,
      month: p.month,
      year: p.year,
      street: p.street,
      no: p.number,
      was: p.city,
      is: p.city,
    });
    const map =
      'who~column_1 who~column_2 when~day when~month when~year home~street home~no town~was town~is';

    expect(await infer(left, right, { map: map.split(' ') })).toEqual({
      given_name: 'given-name: given name in who ~ column_2',
      surname: 'surname: surname in who ~ column_1',
      when: 'date: when ~ year + month + day',
      street: 'address: home ~ no + street',
      city: 'text: town ~ was or is',
    });
  });

  it('takes ids that the files name differently, or that only one file has', async () => {
    const left = (p) => ({ surname: p.surname, customer: `c${p.index}` });
    const right = (p) => ({ member: `m${p.index}`, surname: p.surname });
    const idsOf = async (id) => (await plan(left, right, { id })).ids;

    expect(await idsOf({ left: 'customer', right: 'member' })).toEqual({ left: 1, right: 0 });
    expect(await idsOf({ left: undefined, right: 'member' })).toEqual({ left: undefined, right: 0 });
  });

  it('says so when a --map is the wrong way round', async () => {
    const reversed = plan(
      (p) => ({ town: p.city }),
      (p) => ({ ort: p.city }),
      { map: ['ort~town'] },
    );

    await expect(reversed).rejects.toThrow("LEFT's column goes first: --map town~ort.");
  });

  it('refuses a --type of no column', async () => {
    await expect(infer((p) => ({ town: p.city }), undefined, { types: ['twon=text'] })).rejects.toThrow(
      /Did you mean "town"/,
    );
  });

  it('pairs by header alone when a file has no rows', async () => {
    const tables = {
      left: tableOf('left.csv', [], ['surname']),
      right: tableOf('right.csv', RIGHT, ['surname']),
    };

    expect(Object.keys(summaryOf(await planColumns(tables, choicesOf())))).toEqual(['surname']);
  });
});

describe.skipIf(!hasPublicData)('on public data', () => {
  it("uses FEBRL's social security number, and not its record key", async () => {
    const left = await openTable(publicData('febrl', 'dataset4a.csv'));
    const right = await openTable(publicData('febrl', 'dataset4b.csv'));
    const result = await planColumns({ left, right }, choicesOf());

    expect(result.unused.map(({ column }) => column)).toEqual(['rec_id', 'rec_id']);
    expect(summaryOf(result)).toMatchObject({
      national_id: 'code: soc_sec_id ~ soc_sec_id',
      birth_date: 'date: date_of_birth ~ date_of_birth',
      street: 'address: address_1 ~ address_1',
    });
  });
});
