import { wordSet } from './word-list.js';

export const TITLES = wordSet(`
  mr mrs ms miss mx dr doctor prof professor sir dame lord lady rev revd reverend fr rabbi hon capt col lt sgt
  herr frau mme mlle sr sra srta dott
`);

export const SUFFIXES = wordSet('jr jnr sr snr ii iii iv 2nd 3rd esq phd md dds mba cpa obe mbe cbe qc');

/** Small words that begin a surname. */
export const PARTICLES = wordSet(`
  van von vom zu zur der den ten ter de del della delle degli di da das do dos du des la las le los
  af av al el bin binti bint ibn abu st mac mc
`);
