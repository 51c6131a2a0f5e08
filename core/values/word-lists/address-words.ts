import { type Spellings, wordSet } from './word-list.js';

export const ADDRESS_SPELLINGS: Spellings = {
  '1st': ['first'],
  '2nd': ['second'],
  '3rd': ['third'],
  '4th': ['fourth'],
  '5th': ['fifth'],
  '6th': ['sixth'],
  '7th': ['seventh'],
  '8th': ['eighth'],
  '9th': ['ninth'],
  '10th': ['tenth'],
  '11th': ['eleventh'],
  '12th': ['twelfth'],
  n: ['north'],
  s: ['south'],
  e: ['east'],
  w: ['west'],
  ne: ['northeast', 'north east', 'n e'],
  nw: ['northwest', 'north west', 'n w'],
  se: ['southeast', 'south east', 's e'],
  sw: ['southwest', 'south west', 's w'],
  'po box': ['post office box', 'post box', 'p o box', 'pobox', 'pob', 'gpo box', 'postfach', 'postbus'],
  ctr: ['centre', 'center', 'cntr'],
  ft: ['fort'],
  gdns: ['gardens'],
  gt: ['great'],
  hts: ['heights'],
  intl: ['international'],
  jct: ['junction'],
  lwr: ['lower'],
  mkt: ['market'],
  mt: ['mount'],
  mtn: ['mountain'],
  pk: ['park'],
  pt: ['point'],
  spgs: ['springs'],
  st: ['saint'],
  stn: ['station'],
  upr: ['upper'],
  vlg: ['village'],
};

/** Kinds of street, parts of a building, and small words: writers shorten them, swap them or leave them out. */
export const ADDRESS_NOISE = wordSet(`
  street st str road rd avenue ave av boulevard blvd bd lane ln drive dr court ct crt place pl square sq
  terrace ter tce crescent cres close cl circle cir circuit cct parade pde way wy highway hwy parkway pkwy
  freeway fwy expressway expy turnpike tpke route rte trail trl alley plaza plz esplanade

  rue chemin allee impasse strasse gasse weg platz straat laan calle avenida avda paseo rua via viale
  piazza corso ulica ul улица ул

  suite ste apartment apt flat unit floor fl flr room rm building bldg number no nr

  the of and at de del la le du des
`);
