import Type from 'typebox';
import { ENTITY_KEYS, WrittenEntities } from '../../core/entities/written-entities.js';
import { WrittenSecret } from '../../core/runtime/files/secret.js';
import { DATASET_KEYS, WrittenDataset } from '../mapping/written/written-dataset.js';
import { RELATION_KEYS, WrittenRelation } from '../mapping/written/written-relation.js';
import { OPERATIONS_KEYS, WrittenOperations } from '../operations/settings.js';
import { POLICY_KEYS, POLICY_SETTINGS } from '../policy/policy-schema.js';

export const SITE_VERSION = 1;

const CLOSED = { additionalProperties: false };
const Path = Type.String({ minLength: 1 });

/** Far beyond any sensible limit, and within what a timer can hold. */
const Seconds = Type.Number({ exclusiveMinimum: 0, maximum: 7 * 24 * 60 * 60 });

const WrittenTls = Type.Object(
  {
    certificate: Path,
    key: Path,
    authority: Type.Optional(Type.Object({ certificate: Path, key: Path }, CLOSED)),
    trusted: Type.Optional(Type.Array(Path)),
  },
  CLOSED,
);
export type WrittenTls = Type.Static<typeof WrittenTls>;

const WrittenLimits = Type.Object(
  {
    streams: Type.Optional(Type.Integer({ minimum: 1 })),
    idleSeconds: Type.Optional(Seconds),
    totalSeconds: Type.Optional(Seconds),
  },
  CLOSED,
);

export const WrittenSite = Type.Object(
  {
    version: Type.Integer(),
    site: Type.String(),
    listen: Type.String(),
    address: Type.Optional(Type.String()),
    database: WrittenSecret,
    auditKey: WrittenSecret,
    tls: WrittenTls,
    limits: Type.Optional(WrittenLimits),
    operations: Type.Optional(WrittenOperations),
    entities: Type.Optional(WrittenEntities),
    datasets: Type.Record(Type.String(), WrittenDataset),
    relations: Type.Optional(Type.Record(Type.String(), WrittenRelation)),
    ...POLICY_SETTINGS,
  },
  CLOSED,
);
export type WrittenSite = Type.Static<typeof WrittenSite>;

export const SITE_KEYS = [
  ...new Set([
    ...[WrittenSite, WrittenTls, WrittenLimits].flatMap(({ properties }) => Object.keys(properties)),
    ...OPERATIONS_KEYS,
    ...ENTITY_KEYS,
    ...DATASET_KEYS,
    ...RELATION_KEYS,
    ...POLICY_KEYS,
  ]),
];
