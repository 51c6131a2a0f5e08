import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type Document, isMap, isScalar, parseDocument, YAMLMap } from 'yaml';
import { badInput, MatchtreeError, messageOf, systemCodeOf } from '../../core/runtime/errors.js';
import { replaceFile } from '../../core/runtime/files/private-folder.js';
import { SITE_FILE } from '../config/site-file.js';
import { type ReadFile, WatchedFiles } from '../config/watched-files.js';

/** An edit holds the lock for some milliseconds. */
const LOCK_WAIT_MS = 20_000;
const LOCK_RETRY_MS = 25;

/** No line is folded, so that an edit changes no more lines than it must. */
export const YAML_STYLE = { lineWidth: 0 };

export interface SiteEdit {
  readonly document: Document;
  /** Reads the folder as it would be with the edits made so far. */
  readonly readFile: ReadFile;
}

/** Edits agent.yaml, comments kept, one command at a time. If `edit` throws, the file is as it was. */
export function editSiteFile<Result>(
  directory: string,
  edit: (edit: SiteEdit) => Result | Promise<Result>,
): Promise<Result> {
  const path = join(directory, SITE_FILE);
  return withLock(path, async () => {
    const files = new WatchedFiles();
    const original = files.read(path);
    const document = parseDocument(original, { prettyErrors: false });
    const render = (): string => (document.errors.length > 0 ? original : document.toString(YAML_STYLE));
    const unedited = render();
    // Until there is an edit, an error's line must be that of the file on disk.
    const text = (): string => (render() === unedited ? original : render());

    const result = await edit({
      document,
      readFile: (other) => (other === path ? text() : files.read(other)),
    });
    if (files.haveChanged()) {
      throw new MatchtreeError('failure', `${directory} changed while it was being edited. Try again.`);
    }
    if (text() !== original) {
      await replaceFile(path, text());
    }
    return result;
  });
}

/** A partner's settings, which are added if there are none. */
export function partnerIn(document: Document, name: string): YAMLMap {
  const found = document.get('partners');
  const partners = isMap(found) ? found : new YAMLMap();
  if (partners !== found) {
    document.set('partners', partners);
  }
  const pair = partners.items.find(({ key }) => String(isScalar(key) ? key.value : key) === name);
  if (pair === undefined) {
    const partner = new YAMLMap();
    partners.flow = false;
    partners.add(document.createPair(name, partner));
    return partner;
  }
  if (!isMap(pair.value)) {
    throw badInput(
      `${SITE_FILE}: partner "${name}" has no settings of its own. Write them out under its name.`,
    );
  }
  return pair.value;
}

async function withLock<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  const lock = `${path}.lock`;
  const deadline = Date.now() + LOCK_WAIT_MS;
  while (!takeLock(lock, path)) {
    if (Date.now() > deadline) {
      throw new MatchtreeError(
        'failure',
        `${lock}: another command is editing ${SITE_FILE}. If none is running, delete this file and try again.`,
      );
    }
    await setTimeout(LOCK_RETRY_MS);
  }
  const release = (): void => rmSync(lock, { force: true });
  process.on('exit', release);
  try {
    return await work();
  } finally {
    process.off('exit', release);
    release();
  }
}

function takeLock(lock: string, path: string): boolean {
  try {
    writeFileSync(lock, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if (systemCodeOf(error) === 'EEXIST') {
      return false;
    }
    const cause = systemCodeOf(error) === 'ENOENT' ? 'its folder does not exist' : messageOf(error);
    throw badInput(`${path} cannot be edited: ${cause}. Check the path and its permissions.`, error);
  }
}
