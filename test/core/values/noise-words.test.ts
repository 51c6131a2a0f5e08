import { describe, expect, it } from 'vitest';
import { addressWords, legalFormOf, organisationWords } from '../../../core/values/noise-words.js';

describe('addressWords', () => {
  it.each([
    ['12 north first street suite 4', '12 n 1st 4'],
    ['12 n 1st st 4', '12 n 1st 4'],
    ['3 north east road', '3 ne'],
    ['post office box 12', 'po box 12'],
    ['hauptstrasse 5', 'haupt 5'],
    ['haupt str 5', 'haupt 5'],
    ['the avenue', 'the avenue'],
  ])('makes %j into %j', (value, words) => {
    expect(addressWords(value)).toEqual(words.split(' '));
  });
});

describe("an organisation's name", () => {
  it.each([
    ['the acme international co limited', 'acme intl', 'ltd'],
    ['acme intl pty ltd', 'acme intl', 'ltd'],
    ['acme incorporated', 'acme', 'inc'],
    ['acme limited liability company', 'acme', 'llc'],
    ['acme gmbh berlin', 'acme berlin', 'gmbh'],
    ['acme gmbh and co kg', 'acme', 'gmbh and co kg'],
    ['akzo nobel nv', 'akzo nobel', 'nv'],
    ['ооо ромашка', 'ромашка', 'ooo'],
    ['トヨタ株式会社', 'トヨタ', 'kk'],
    ['spa hotel', 'spa hotel', undefined],
    ['sas', 'sas', undefined],
    ['the company ltd', 'the company ltd', 'ltd'],
  ])('%j has the words %j and the legal form %s', (value, words, form) => {
    expect(organisationWords(value)).toEqual(words.split(' '));
    expect(legalFormOf(value)).toBe(form);
  });
});
