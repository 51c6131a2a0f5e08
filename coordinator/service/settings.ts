import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import Type, { type Static } from 'typebox';
import { type Address, ADDRESS_FORM, parseAddress } from '../../core/runtime/address.js';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import { readSecret, WrittenSecret } from '../../core/runtime/files/secret.js';
import type { YamlPath } from '../../core/runtime/files/yaml-document.js';
import { isPhoneRegion } from '../../core/values/phone.js';
import { CLOSED } from '../api/schemas/shapes.js';
import type { Folder } from '../federation/folder/folder.js';
import { isLoopback, problemWithReceiver } from './web-address.js';

const USUAL_LISTEN = '127.0.0.1:8080';
const EMBEDDED_FOLDER = 'database';
const USUAL_UPLOAD_MEGABYTES = 100;
const USUAL_JOB_WORKERS = 4;
const USUAL_EXTRACTOR_SECONDS = 30;

const WrittenHttps = Type.Object({ certificate: Type.String(), key: Type.String() }, CLOSED);
const WrittenOidc = Type.Object(
  {
    issuer: Type.String(),
    clientId: Type.String(),
    clientSecret: WrittenSecret,
    name: Type.Optional(Type.String()),
    approval: Type.Optional(Type.Enum(['required', 'automatic'])),
  },
  CLOSED,
);
const WrittenExtractor = Type.Object(
  {
    url: Type.String(),
    token: Type.Optional(WrittenSecret),
    version: Type.Optional(Type.Union([Type.String(), Type.Integer()])),
    timeoutSeconds: Type.Optional(Type.Number({ minimum: 0.1, maximum: 300 })),
  },
  CLOSED,
);
const WrittenService = Type.Object(
  {
    listen: Type.Optional(Type.String()),
    url: Type.Optional(Type.String()),
    https: Type.Optional(WrittenHttps),
    proxies: Type.Optional(Type.Array(Type.String())),
    database: Type.Optional(WrittenSecret),
    registration: Type.Optional(Type.Enum(['open', 'closed'])),
    oidc: Type.Optional(WrittenOidc),
    uploadMegabytes: Type.Optional(Type.Number({ exclusiveMinimum: 0, maximum: 10_000 })),
    jobWorkers: Type.Optional(Type.Integer({ minimum: 0, maximum: 64 })),
    phoneRegion: Type.Optional(Type.String()),
    extractor: Type.Optional(WrittenExtractor),
    logLevel: Type.Optional(Type.Enum(['info', 'warn', 'error'])),
  },
  CLOSED,
);
const KEYS = [WrittenService, WrittenHttps, WrittenOidc, WrittenExtractor].flatMap(({ properties }) =>
  Object.keys(properties),
);

export interface OidcSettings {
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret: string;
  /** What the login page calls the provider. */
  readonly name: string;
  /** Whether a newcomer waits for an administrator. */
  readonly approval: 'required' | 'automatic';
}

export interface ExtractorSettings {
  readonly url: string;
  readonly token: string | undefined;
  /** The operator changes it when the service would find something else. */
  readonly version: string;
  readonly timeoutMs: number;
}

export interface ServiceSettings {
  readonly listen: Address;
  /** The origin that users' browsers see, if it is not where we listen. */
  readonly url: string | undefined;
  readonly https: { readonly cert: string; readonly key: string } | undefined;
  /** The addresses whose X-Forwarded-For is believed. */
  readonly proxies: readonly string[];
  readonly database: { readonly url: string } | { readonly directory: string };
  readonly registration: 'open' | 'closed';
  readonly oidc: OidcSettings | undefined;
  readonly uploadBytes: number;
  readonly jobWorkers: number;
  /** The country of a phone number that a text gives without a country code. */
  readonly phoneRegion: string | undefined;
  /** The service that reads free text, in place of the offline libraries. */
  readonly extractor: ExtractorSettings | undefined;
  readonly logLevel: 'info' | 'warn' | 'error';
}

export const USUAL_SETTINGS: Omit<ServiceSettings, 'listen' | 'database'> = {
  url: undefined,
  https: undefined,
  proxies: [],
  registration: 'open',
  oidc: undefined,
  uploadBytes: USUAL_UPLOAD_MEGABYTES * 1_000_000,
  jobWorkers: USUAL_JOB_WORKERS,
  phoneRegion: undefined,
  extractor: undefined,
  logLevel: 'info',
};

/** What the command line says in place of the file. */
export interface SettingFlags {
  readonly listen?: string | undefined;
  readonly port?: number | undefined;
  readonly database?: string | undefined;
}

/** The `service` of coordinator.yaml. An error lists every problem found. */
export function readServiceSettings({ directory, settings }: Folder, flags: SettingFlags): ServiceSettings {
  const { service = {} } = settings.read(Type.Object({ service: Type.Optional(WrittenService) }), KEYS);
  const readFile = (path: string): string => readFileSync(resolve(directory, path), 'utf8');
  const attempt = <Value>(path: YamlPath, read: () => Value): Value | undefined => {
    try {
      return read();
    } catch (error) {
      settings.report(['service', ...path], `"${path.join('.')}": ${messageOf(error)}`);
      return undefined;
    }
  };

  const { https, oidc, extractor, url: writtenUrl, database: writtenDatabase } = service;
  const url = writtenUrl === undefined ? undefined : attempt(['url'], () => originOf(writtenUrl));
  const listen = attempt(['listen'], () => listenOn(flags.listen ?? service.listen ?? USUAL_LISTEN, service));
  const database =
    flags.database ??
    (writtenDatabase === undefined
      ? undefined
      : attempt(['database'], () => readSecret(writtenDatabase, readFile)));
  const read = {
    url,
    https: https && attempt(['https'], () => identityOf(https, readFile)),
    proxies: attempt(['proxies'], () => service.proxies?.map(proxyOf)) ?? [],
    database: database === undefined ? { directory: resolve(directory, EMBEDDED_FOLDER) } : { url: database },
    registration: service.registration ?? USUAL_SETTINGS.registration,
    oidc: oidc && attempt(['oidc'], () => oidcOf(oidc, readFile)),
    uploadBytes: Math.round((service.uploadMegabytes ?? USUAL_UPLOAD_MEGABYTES) * 1_000_000),
    jobWorkers: service.jobWorkers ?? USUAL_SETTINGS.jobWorkers,
    phoneRegion: attempt(['phoneRegion'], () => regionOf(service.phoneRegion)),
    extractor: extractor && attempt(['extractor'], () => extractorOf(extractor, readFile)),
    logLevel: service.logLevel ?? USUAL_SETTINGS.logLevel,
  };
  settings.throwIfProblems();
  return { ...read, listen: { host: listen?.host ?? '', port: flags.port ?? listen?.port ?? 0 } };
}

function listenOn(text: string, { https, url }: Static<typeof WrittenService>): Address {
  const address = parseAddress(text);
  if (address === undefined) {
    throw badInput(`"${text}" is not an address. ${ADDRESS_FORM}`);
  }
  if (!isLoopback(address.host) && https === undefined && url === undefined) {
    throw badInput(
      `on ${text}, passwords would cross the network in the clear. Add "https", or behind a proxy that has it, give the proxy's "url".`,
    );
  }
  return address;
}

/** Fastify would throw a bare TypeError at any other, once the database had been started. */
function proxyOf(text: string): string {
  const [, address = '', bits = '1'] = /^([^/]+)(?:\/([1-9]\d*))?$/.exec(text) ?? [];
  if (isIP(address) === 0 || Number(bits) > (isIP(address) === 4 ? 32 : 128)) {
    throw badInput(`"${text}" is not an IP address or a range. Write one such as 10.0.0.7 or 10.0.0.0/24.`);
  }
  return text;
}

function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`) {
    throw badInput('it must be an origin with no path, such as https://matchtree.example.org.');
  }
  if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
    throw badInput('over http, passwords would cross the network in the clear. Use https.');
  }
  return url.origin;
}

function identityOf(
  { certificate, key }: Static<typeof WrittenHttps>,
  readFile: (path: string) => string,
): ServiceSettings['https'] {
  try {
    const identity = { cert: readFile(certificate), key: readFile(key) };
    createSecureContext(identity);
    return identity;
  } catch (error) {
    throw badInput(`${messageOf(error)}. Name a certificate and its key, each a PEM file.`, error);
  }
}

function regionOf(region: string | undefined): string | undefined {
  if (region !== undefined && !isPhoneRegion(region)) {
    throw badInput('it is not a country. Write its two capital letters, such as GB or US.');
  }
  return region;
}

function extractorOf(
  written: Static<typeof WrittenExtractor>,
  readFile: (path: string) => string,
): ExtractorSettings {
  const { url, version = 1, timeoutSeconds = USUAL_EXTRACTOR_SECONDS } = written;
  const problem = problemWithReceiver(url);
  if (problem !== undefined) {
    throw badInput(`as for its "url", ${problem}`);
  }
  const token = written.token === undefined ? undefined : readSecret(written.token, readFile);
  return { url, token, version: String(version), timeoutMs: Math.round(timeoutSeconds * 1000) };
}

function oidcOf(written: Static<typeof WrittenOidc>, readFile: (path: string) => string): OidcSettings {
  const { issuer, clientId, name = 'single sign-on', approval = 'required' } = written;
  const url = URL.canParse(issuer) ? new URL(issuer) : undefined;
  if (url?.protocol !== 'https:' && !(url?.protocol === 'http:' && isLoopback(url.hostname))) {
    throw badInput('its "issuer" must be an https URL. Copy it from the provider\'s settings.');
  }
  return { issuer, clientId, name, approval, clientSecret: readSecret(written.clientSecret, readFile) };
}
