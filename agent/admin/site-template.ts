import { Document, isScalar, visit } from 'yaml';
import type { WrittenSite } from '../config/site-schema.js';
import { YAML_STYLE } from './edit-site-file.js';

/** What is written above each setting of a new agent.yaml. The setting begins a paragraph. */
const COMMENTS: Readonly<Record<string, string>> = {
  version: `A Matchtree site. Run "matchtree agent check" after an edit. A running agent follows changes to tls,
entities, datasets, relations, roles and partners at once, and refuses everyone while this file is invalid.
The other settings need a restart. Paths start at this folder.`,
  site: 'What partners call this site.',
  listen: `Where the agent listens. If partners reach it by another name or port, put that in "address",
and run "matchtree agent renew".`,
  database: `The database that holds the index and the audit log.
A secret is text, { env: NAME } or { file: PATH }.`,
  auditKey: 'Seals the audit log. Keep a copy away from the database: without it the log cannot be verified.',
  tls: `Only "agent grant" and "agent renew" read the authority's key, so it may be kept elsewhere.
To accept certificates from your own PKI, add "trusted: [root.pem]".`,
  limits: 'How many enquiries are served at once, and how long one may be idle or open.',
  operations: 'For health checks and metrics, add "listen: 127.0.0.1:9464" here.',
  entities: "This site's own entity types.",
  datasets: 'What is published. No other column is read. "matchtree agent preview" shows rows as mapped.',
  roles: `What a partner may do. Whatever is not granted here is denied.
"matchtree agent explain" says in plain words what a partner can learn.`,
  partners: '"matchtree agent grant" and "matchtree agent revoke" edit this, and keep your comments.',
};

export function formatSiteFile(written: WrittenSite): string {
  const paragraphs = Object.entries(written).map(([key, value]) => {
    const comment = COMMENTS[key]?.replace(/^/gm, '# ');
    return (comment === undefined ? '' : `\n${comment}\n`) + formatSetting(key, value);
  });
  return paragraphs.join('').trimStart();
}

function formatSetting(key: string, value: unknown): string {
  const document = new Document({ [key]: value }, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
    Map(_, map) {
      map.flow = map.items.length === 1 && (map.has('file') || map.has('env'));
    },
  });
  return document.toString(YAML_STYLE);
}
