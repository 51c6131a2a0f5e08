import { type Spellings, wordSet } from './word-list.js';

export const ORGANISATION_SPELLINGS: Spellings = {
  '1st': ['first'],
  '2nd': ['second'],
  '3rd': ['third'],
  assoc: ['association', 'associates', 'assn'],
  bros: ['brothers'],
  coop: ['cooperative', 'co operative', 'co op'],
  ctr: ['centre', 'center', 'cntr'],
  dept: ['department'],
  dev: ['development'],
  dist: ['distribution', 'distributors'],
  eng: ['engineering', 'engrg'],
  ent: ['enterprise', 'enterprises'],
  fdn: ['foundation'],
  fed: ['federal'],
  fin: ['finance', 'financial'],
  gen: ['general'],
  govt: ['government'],
  hosp: ['hospital'],
  ind: ['industry', 'industries', 'inds'],
  ins: ['insurance'],
  inst: ['institute'],
  intl: ['international', 'internatl'],
  inv: ['investment', 'investments'],
  lab: ['laboratory', 'laboratories', 'labs'],
  med: ['medical'],
  mfg: ['manufacturing'],
  mgmt: ['management', 'mgt'],
  mt: ['mount'],
  natl: ['national'],
  org: ['organisation', 'organization'],
  pharma: ['pharmaceutical', 'pharmaceuticals'],
  soc: ['society'],
  st: ['saint'],
  svc: ['service', 'services', 'svcs'],
  sys: ['system', 'systems'],
  tech: ['technology', 'technologies'],
  uk: ['united kingdom'],
  univ: ['university'],
  us: ['usa', 'united states', 'united states of america'],
};

/** Legal forms are noise too, but have a list of their own. */
export const ORGANISATION_NOISE = wordSet(`
  the of and for at de du des la le et und der y
  co company companies cie compagnie cia group grp holding holdings hldgs
`);
