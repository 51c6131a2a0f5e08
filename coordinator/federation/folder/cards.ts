import { readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { isInDate, isUsableBy, pathToRoot } from '../../../core/runtime/certificates/checks.js';
import { parseCertificates } from '../../../core/runtime/certificates/pem.js';
import {
  authoritiesOf,
  formatCard,
  parseCard,
  rootOf,
  type SiteCard,
} from '../../../core/runtime/certificates/site-card.js';
import { badInput, systemCodeOf } from '../../../core/runtime/errors.js';
import { withOutputFile } from '../../../core/runtime/files/output-file.js';
import { makeFolder, readTextFile } from '../../../core/runtime/files/user-files.js';
import { isOrganisationName, isSameName, NAME_FORM } from '../../../core/runtime/organisation-name.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import type { Folder } from './folder.js';
import { type JoinedSite, joinedSite } from './joined-site.js';

// Each card is kept as sites/NAME.json, where NAME is what we call the site.
const SITES_FOLDER = 'sites';
const ENDING = '.json';

export interface AddOptions {
  /** What to call the site, if not what it calls itself. */
  readonly name?: string;
  readonly replaceAuthority?: boolean;
}

export interface AddedSite extends JoinedSite {
  readonly root: string;
  readonly isNew: boolean;
}

/** The named sites, or all of them. */
export async function readSites(folder: Folder, wanted: readonly string[] = []): Promise<JoinedSite[]> {
  const known = await namesIn(folder);
  if (known.length === 0) {
    throw badInput(
      `${folder.directory} has joined no site. Add one's card with "matchtree coordinator add-site".`,
    );
  }
  const names = wanted.length === 0 ? known : [...new Set(wanted.map((name) => knownName(name, known)))];
  return readNamed(folder, names);
}

/** There may be none. */
export async function readEverySite(folder: Folder): Promise<JoinedSite[]> {
  return readNamed(folder, await namesIn(folder));
}

function readNamed(folder: Folder, names: readonly string[]): Promise<JoinedSite[]> {
  return Promise.all(
    names.map(async (name) => {
      const path = pathOf(folder, name);
      return joinedSite(folder, name, await readCard(path), path);
    }),
  );
}

/** Checks all that can be checked without calling the agent. */
export async function addSite(folder: Folder, cardPath: string, options: AddOptions): Promise<AddedSite> {
  const card = await readCard(cardPath);
  if (card.partnerKey !== folder.fingerprint) {
    throw badInput(
      `${cardPath} is for partner "${card.partner}" with the key ${card.partnerKey}, but this coordinator's key is ${folder.fingerprint}. Send the site this folder's request.pem.`,
    );
  }
  checkChain(card, cardPath);

  const held = await Promise.all(
    (await namesIn(folder)).map(async (name) => ({ name, card: await readCard(pathOf(folder, name)) })),
  );
  const root = rootOf(card);
  const earlier = held.find((one) => one.card.site === card.site && rootOf(one.card) === root);
  const name = options.name ?? earlier?.name ?? card.site;
  if (!isOrganisationName(name)) {
    throw badInput(`--name is not a usable name. ${NAME_FORM}`);
  }
  const replaced = held.find((one) => isSameName(one.name, name));
  if (replaced !== undefined && rootOf(replaced.card) !== root && options.replaceAuthority !== true) {
    throw badInput(
      `${cardPath} is from another authority than the "${replaced.name}" that you have joined. If that site confirms that its authority is now ${root}, add --replace-authority. If this is another site, give it a --name.`,
    );
  }

  const site = joinedSite(folder, replaced?.name ?? name, card, cardPath);
  if (!isInDate(site.lifetime)) {
    throw badInput(`${cardPath} is not in date. ${site.expiryWarning ?? ''}`);
  }
  await makeFolder(join(folder.directory, SITES_FOLDER));
  await withOutputFile(pathOf(folder, site.address.name), (append) => append(formatCard(card)));
  return { ...site, root, isNew: replaced === undefined };
}

export async function removeSite(folder: Folder, name: string): Promise<void> {
  await rm(pathOf(folder, knownName(name, await namesIn(folder))));
}

function checkChain(card: SiteCard, path: string): void {
  const authorities = authoritiesOf(card);
  const issued = card.certificate === undefined ? undefined : parseCertificates(card.certificate, path);
  const isWhole = [authorities, issued ?? authorities].every(
    (chain) => pathToRoot(chain, authorities) !== undefined,
  );
  if (!isWhole || (issued !== undefined && !isUsableBy('partner', issued[0]))) {
    throw badInput(`${path}: its certificates do not chain to its authority. Ask the site for a new card.`);
  }
}

async function readCard(path: string): Promise<SiteCard> {
  return parseCard(path, await readTextFile(path, 'card'));
}

function pathOf({ directory }: Folder, name: string): string {
  return join(directory, SITES_FOLDER, name + ENDING);
}

async function namesIn({ directory }: Folder): Promise<string[]> {
  const files = await readdir(join(directory, SITES_FOLDER)).catch((error: unknown) => {
    if (systemCodeOf(error) !== 'ENOENT') {
      throw error;
    }
    return [];
  });
  const cards = files.filter((file) => file.endsWith(ENDING) && !file.startsWith('.'));
  return cards.map((file) => basename(file, ENDING)).sort();
}

function knownName(name: string, known: readonly string[]): string {
  const found = known.find((other) => isSameName(other, name));
  if (found === undefined) {
    const remedy = known.length === 0 ? 'It has joined none.' : suggestion(name, known);
    throw badInput(`This coordinator has joined no site "${name}". ${remedy}`);
  }
  return found;
}
