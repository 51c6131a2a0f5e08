import { isAbsolute, join } from 'node:path';
import { readEntities } from '../../core/entities/written-entities.js';
import { ADDRESS_FORM, isCallable, parseAddress } from '../../core/runtime/address.js';
import { badInput, MatchtreeError } from '../../core/runtime/errors.js';
import { checkVersion } from '../../core/runtime/files/file-version.js';
import { hidePasswords, readSecret, type WrittenSecret } from '../../core/runtime/files/secret.js';
import { YamlDocument, type YamlPath } from '../../core/runtime/files/yaml-document.js';
import { isOrganisationName, NAME_FORM } from '../../core/runtime/organisation-name.js';
import { parseDate } from '../../core/values/date.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { RELATION_PREFIX, type RelationDefinition } from '../mapping/relation.js';
import { Setting } from '../mapping/written/setting.js';
import { readDataset } from '../mapping/written/written-dataset.js';
import { readRelation } from '../mapping/written/written-relation.js';
import { checkFollows } from '../policy/check-follows.js';
import type { Policy } from '../policy/policy.js';
import { readPolicy } from '../policy/written-policy.js';
import { SITE_KEYS, SITE_VERSION, WrittenSite } from './site-schema.js';
import type { ReadFile } from './watched-files.js';

export const SITE_FILE = 'agent.yaml';

/** Stands in for a URL that was not read. */
const NO_DATABASE = 'postgres://unread.invalid/';

export function isPostgresUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//.test(text);
}

export const URL_FORM = 'Write postgres://USER:PASSWORD@HOST:PORT/DATABASE.';

export interface Published {
  readonly datasets: DatasetDefinition[];
  readonly relations: RelationDefinition[];
  readonly policy: Policy;
}

/** agent.yaml while it is being read. Problems gather, so that all are reported at once. */
export class SiteFile {
  readonly written: WrittenSite;
  private readonly document: YamlDocument;

  private constructor(
    private readonly directory: string,
    private readonly readFile: ReadFile,
  ) {
    const path = join(directory, SITE_FILE);
    this.document = new YamlDocument(path, readFile(path));
    checkVersion(this.document, SITE_VERSION);
    this.written = this.document.read(WrittenSite, SITE_KEYS);
    this.checkNameAndAddresses();
    this.checkExpiryDates();
  }

  /** Gives what `use` takes from the file, unless the file has a problem. */
  static read<Result>(
    directory: string,
    readFile: ReadFile,
    use: (file: SiteFile) => Result | undefined,
  ): Result {
    try {
      const file = new SiteFile(directory, readFile);
      const result = use(file);
      file.document.throwIfProblems();
      if (result === undefined) {
        throw new Error('A setting could not be read, yet no problem was reported.');
      }
      return result;
    } catch (error) {
      throw error instanceof MatchtreeError ? badInput(hidePasswords(error.message)) : error;
    }
  }

  /** A relative path starts at the site's folder. */
  pathOf(written: string): string {
    return isAbsolute(written) ? written : join(this.directory, written);
  }

  textOf(written: string): string {
    return this.readFile(this.pathOf(written));
  }

  /** Undefined if `read` refuses, which is reported at the setting's line. */
  attempt<Result>(path: YamlPath, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof MatchtreeError)) {
        throw error;
      }
      this.document.report(path, `"${path.join('.')}": ${error.message}`);
      return undefined;
    }
  }

  secret(written: WrittenSecret): string {
    return readSecret(written, (path) => this.textOf(path));
  }

  databaseUrl(path: YamlPath, written: WrittenSecret): string {
    const url = this.attempt(path, () => {
      const secret = this.secret(written);
      if (!isPostgresUrl(secret)) {
        throw badInput(`this is not a Postgres URL. ${URL_FORM}`);
      }
      return secret;
    });
    return url ?? NO_DATABASE;
  }

  /** Without secrets, for a command that opens no database and may run where the service's secrets are not. */
  published({ withSecrets }: { withSecrets: boolean }): Published {
    const { written, document } = this;
    const secretAt =
      (path: YamlPath) =>
      (source: WrittenSecret): string =>
        withSecrets ? this.databaseUrl([...path, 'source'], source) : NO_DATABASE;
    const entities = readEntities(written.entities, document, ['entities']);
    const datasets = Object.entries(written.datasets).map(([name, dataset]) => {
      const path = ['datasets', name];
      if (name.startsWith(RELATION_PREFIX)) {
        document.report(path, `a dataset's name cannot begin with "${RELATION_PREFIX}". Rename it.`);
      }
      return readDataset(name, dataset, { entities, document, path, secret: secretAt(path) });
    });
    const relations = Object.entries(written.relations ?? {}).map(([name, relation]) => {
      const path = ['relations', name];
      const setting = new Setting(document, path);
      return readRelation(name, relation, { datasets, setting, secret: secretAt(path) });
    });
    checkFollows(written, relations, document);
    return { datasets, relations, policy: readPolicy(written, datasets, document) };
  }

  /** Any other spelling could be read the wrong way round, and the warning would come too late. */
  private checkExpiryDates(): void {
    for (const [name, { expires }] of Object.entries(this.written.partners ?? {})) {
      if (expires !== undefined && (!/^\d{4}-\d\d-\d\d$/.test(expires) || parseDate(expires) === undefined)) {
        this.document.report(
          ['partners', name, 'expires'],
          '"expires" is not a date. Write it as YYYY-MM-DD.',
        );
      }
    }
  }

  private checkNameAndAddresses(): void {
    const { site, listen, address, operations } = this.written;
    if (!isOrganisationName(site)) {
      this.document.report(['site'], `"site" is not a usable name. ${NAME_FORM}`);
    }
    if (parseAddress(listen) === undefined) {
      this.document.report(['listen'], `"listen" is not an address. ${ADDRESS_FORM}`);
    }
    if (operations?.listen !== undefined && parseAddress(operations.listen) === undefined) {
      this.document.report(['operations', 'listen'], `"listen" is not an address. ${ADDRESS_FORM}`);
    }
    const callable = parseAddress(address ?? '');
    if (address !== undefined && (callable === undefined || !isCallable(callable))) {
      this.document.report(['address'], `"address" is not one that a partner can call. ${ADDRESS_FORM}`);
    }
  }
}
