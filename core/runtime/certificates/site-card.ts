import Type from 'typebox';
import { at } from '../../collections/at.js';
import { ADDRESS_FORM, isCallable, parseAddress } from '../address.js';
import { badInput } from '../errors.js';
import { checkVersion } from '../files/file-version.js';
import { YamlDocument } from '../files/yaml-document.js';
import { isOrganisationName, NAME_FORM } from '../organisation-name.js';
import { keyFingerprint } from './key-fingerprint.js';
import { type Chain, parseCertificates } from './pem.js';

export const CARD_VERSION = 1;

// Further fields are let through, so that a later release can add one without a new version.
const SiteCard = Type.Object({
  version: Type.Integer(),
  site: Type.String(),
  address: Type.String(),
  /** The name to expect in the agent's certificate. */
  serverName: Type.String(),
  /** What the site calls the partner. */
  partner: Type.String(),
  /** The fingerprint of the key that the site has granted. */
  partnerKey: Type.String(),
  /** What the agent's certificate chains to. */
  authority: Type.String(),
  /** The partner's certificate. There is none if the partner has its own, from a PKI that the site trusts. */
  certificate: Type.Optional(Type.String()),
});

const CARD_KEYS = Object.keys(SiteCard.properties);

/** What a site hands a partner, so that it can call. Nothing in it is secret. */
export type SiteCard = Type.Static<typeof SiteCard>;

export function formatCard(card: SiteCard): string {
  return `${JSON.stringify(card, CARD_KEYS, 2)}\n`;
}

export function parseCard(fileName: string, text: string): SiteCard {
  try {
    JSON.parse(text);
  } catch (error) {
    throw badInput(
      `${fileName} is not JSON. Give the card as "matchtree agent grant" wrote it, or ask the site to send it again.`,
      error,
    );
  }
  // JSON is YAML, whose reader knows lines and refuses a repeated key.
  const document = new YamlDocument(fileName, text);
  checkVersion(document, CARD_VERSION);
  const card = document.read(SiteCard, CARD_KEYS);

  for (const key of ['site', 'partner'] as const) {
    if (!isOrganisationName(card[key])) {
      document.report([key], `"${key}" is not a usable name. ${NAME_FORM}`);
    }
  }
  const address = parseAddress(card.address);
  if (address === undefined || !isCallable(address)) {
    document.report(['address'], `"address" cannot be called. ${ADDRESS_FORM}`);
  }
  if (parseAddress(`${card.serverName}:1`) === undefined) {
    document.report(['serverName'], '"serverName" is not a host name. Ask the site for a new card.');
  }
  if (!/^sha256:[\w-]{43}$/.test(card.partnerKey)) {
    document.report(['partnerKey'], '"partnerKey" is not a fingerprint. Ask the site for a new card.');
  }
  document.throwIfProblems();

  parseCertificates(card.authority, `${fileName}: "authority"`);
  if (card.certificate !== undefined) {
    parseCertificates(card.certificate, `${fileName}: "certificate"`);
  }
  return card;
}

export function authoritiesOf(card: SiteCard): Chain {
  return parseCertificates(card.authority, `The card of ${card.site}`);
}

/** The fingerprint of the root's key, which stays the same through every renewal. */
export function rootOf(card: SiteCard): string {
  const authorities = authoritiesOf(card);
  return keyFingerprint(at(authorities, authorities.length - 1).publicKey);
}
