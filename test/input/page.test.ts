import { maxHeaderSize } from 'node:http';
import { expect, it } from 'vitest';
import { MAX_KEY_BYTES } from '../../agent/index/source/source-rows.js';
import { USUAL_LIMITS } from '../../agent/limits.js';
import { TIME_LIMIT_MS } from '../../agent/mapping/rows/expression.js';
import { USUAL as WRITTEN_POLICY_USUAL } from '../../agent/policy/policy-schema.js';
import { MOST_STEPS, MOST_READ, MOST_REVEALED } from '../../agent/server/enquiry.js';
import { MOST_STREAMS_PER_CONNECTION } from '../../agent/server/grpc-server.js';
import { FILES_READ_AT_ONCE } from '../../coordinator/api/routes/jobs.js';
import { MOST_EXPLAINED } from '../../coordinator/enquiry/why-not.js';
import { ALLOWED } from '../../coordinator/federation/client/allowance.js';
import {
  MOST_ATTRIBUTES as MOST_DESCRIBED_ATTRIBUTES,
  MOST_DATASETS,
  MOST_DESCRIPTION_BYTES,
} from '../../coordinator/federation/client/read-description.js';
import { MOST_CONNECTIONS } from '../../coordinator/federation/connections.js';
import { MOST_EXAMINED } from '../../coordinator/investigation/entities/search.js';
import { MOST_HOOKS } from '../../coordinator/investigation/hooks/hooks.js';
import { MOST_REPLY_BYTES } from '../../coordinator/investigation/hooks/vet-merge.js';
import { MOST_SOURCES } from '../../coordinator/investigation/merges/merge.js';
import {
  MOST_RELATIONS,
  MOST_EXAMINED as NEIGHBOURHOOD_EXAMINED,
} from '../../coordinator/investigation/relations/neighbourhood.js';
import { MOST_EXPORTS } from '../../coordinator/investigation/reporting/exporter.js';
import { MOST_FITTING_RECORDS } from '../../coordinator/investigation/retention/identify.js';
import { MOST_CHARACTERS } from '../../coordinator/investigation/text/extract.js';
import {
  MOST_MS as OFFLINE_EXTRACTOR_MS,
  MOST_HEAP_MEGABYTES as OFFLINE_EXTRACTOR_HEAP_MEGABYTES,
} from '../../coordinator/investigation/text/offline-extractor.js';
import { MOST_REPLY_BYTES as SERVICE_EXTRACTOR_REPLY_BYTES } from '../../coordinator/investigation/text/service-extractor.js';
import { MOST_WATCHES_A_USER } from '../../coordinator/investigation/watches/create-watch.js';
import { MAX_VALUES } from '../../coordinator/link/columns/reading/attribute-reader.js';
import { MOST_PICKED } from '../../coordinator/model/blocking/blocker.js';
import { MOST_WAITING } from '../../coordinator/service/accounts/password-hash.js';
import { LIMITS as THROTTLE_LIMITS } from '../../coordinator/service/accounts/throttle.js';
import { secondsFor, MOST_READER_BYTES } from '../../coordinator/service/uploads/reader.js';
import { MOST_EXPANSION } from '../../coordinator/service/uploads/receive.js';
import { MOST_FOR_ONE_USER, MOST_IN_ALL } from '../../coordinator/service/concurrency/slots.js';
import { MOST_REVIEWS } from '../../coordinator/service/refit/gather.js';
import { MOST_MINUTES, MOST_MEGABYTES } from '../../coordinator/service/refit/trainer.js';
import {
  MOST_SECONDS as READ_ASIDE_SECONDS,
  MOST_HEAP_MEGABYTES,
} from '../../coordinator/service/registry/read-aside.js';
import { USUAL_SETTINGS } from '../../coordinator/service/settings.js';
import { MAX_EDITS } from '../../core/comparators/measures/edit-distance.js';
import {
  MAX_VALUES_PER_CELL,
  MAX_MESSAGE_BYTES,
  MAX_ENQUIRIES_PER_STREAM,
  MAX_PREDICATES_PER_ENQUIRY,
  MAX_GATES,
  MAX_EXPRESSION_CODES,
  MAX_SCAN_ROWS,
  MAX_PURPOSE_LENGTH,
  MAX_LINKS,
  FULL_MESSAGE_BYTES,
} from '../../core/protocol/limits.js';
import {
  MAX_EXPANSION,
  MAX_EXPANDED_BYTES,
  MAX_HELD_BYTES,
  MAX_ROW_GROUP_VALUES,
  FREE_EXPANDED_BYTES,
} from '../../core/tables/limits.js';
import { MAX_VALUE_LENGTH } from '../../core/values/normalise.js';
import { READER_TRIALS } from './reader-trials.js';
import { STATED } from './stated-limits.js';

const budgets = (span: string) =>
  Object.fromEntries(
    Object.entries(WRITTEN_POLICY_USUAL[span]).map(([measure, most]) => [`\`${span}.${measure}\``, most]),
  );

/** The rows of docs/limits.md that no trial of every run holds to the code. */
const IN_CODE = {
  "a request's address and headers": maxHeaderSize,
  'decompressed data, as a multiple of the stored size': MAX_EXPANSION,
  'decompressed data in all': MAX_EXPANDED_BYTES,
  "a workbook's shared text, or a Parquet row group": MAX_HELD_BYTES,
  'values in a Parquet row group': MAX_ROW_GROUP_VALUES,
  "values of one attribute in a file's row": MAX_VALUES,
  "values of one attribute in a site's row": MAX_VALUES_PER_CELL,
  "bytes in the key of a site's row": MAX_KEY_BYTES,
  "a mapping's expression, for one row": TIME_LIMIT_MS / 1000,
  'values that a function blocker keeps': MOST_PICKED,
  'a message': MAX_MESSAGE_BYTES,
  'enquiries in a stream': MAX_ENQUIRIES_PER_STREAM,
  'steps in an enquiry, unless the partner may read rows': MOST_STEPS,
  'predicates in an enquiry': MAX_PREDICATES_PER_ENQUIRY,
  'gates in an expression': MAX_GATES,
  'codes in an expression': MAX_EXPRESSION_CODES,
  'rows in a `Scan`': MAX_SCAN_ROWS,
  'edits in a predicate': MAX_EDITS,
  "characters in a term's value": MAX_VALUE_LENGTH,
  "characters in a purpose, or in an investigator's name": MAX_PURPOSE_LENGTH,
  'decompressed data that is always allowed': FREE_EXPANDED_BYTES,
  'waiting for the caller to send or read': USUAL_LIMITS.idleSeconds,
  'the life of a stream': USUAL_LIMITS.totalSeconds,
  'streams on one connection': MOST_STREAMS_PER_CONNECTION,
  'streams served at once': USUAL_LIMITS.streams,
  'candidates in an answer to `Test` or `Fetch`': MOST_READ,
  'records in an answer to `Reveal`': MOST_REVEALED,
  'links in an answer to `Follow`': MAX_LINKS,
  'size of an answer to `Follow`': FULL_MESSAGE_BYTES,
  '`mostAlike`': WRITTEN_POLICY_USUAL.mostAlike,
  '`enquiriesPerMinute`': WRITTEN_POLICY_USUAL.enquiriesPerMinute,
  'time to read a model': READ_ASIDE_SECONDS,
  'heap to read a model': MOST_HEAP_MEGABYTES * 1e6,
  "bytes in a site's description": MOST_DESCRIPTION_BYTES,
  "datasets in a site's description": MOST_DATASETS,
  "attributes in a site's description": MOST_DESCRIBED_ATTRIBUTES,
  'candidates that a site selects': ALLOWED.candidates,
  'records that a site reveals': ALLOWED.records,
  "size of a site's answers": ALLOWED.bytes,
  'connections to one site': MOST_CONNECTIONS,
  'records that "why not" may name by values': MOST_EXPLAINED,
  'passwords waiting to be checked': MOST_WAITING,
  'failed logins, by account and address': THROTTLE_LIMITS['login by account and address'],
  'failed logins, by account': THROTTLE_LIMITS['login by account'],
  'failed logins, by address': THROTTLE_LIMITS['login by address'],
  'failed logins, by known browser': THROTTLE_LIMITS['login by browser'],
  'failed password changes, by account': THROTTLE_LIMITS['password change by account'],
  'wrong setup and reset codes, by address': THROTTLE_LIMITS['code by address'],
  'registrations, by address': THROTTLE_LIMITS['registration by address'],
  'failed single sign-ons, by address': THROTTLE_LIMITS['single sign-on by address'],
  'an upload, set by `service.uploadMegabytes`': USUAL_SETTINGS.uploadBytes,
  'its unpacked rows, as a multiple of that': MOST_EXPANSION,
  'time to parse an upload': secondsFor(0),
  'further time for each megabyte': secondsFor(1e6) - secondsFor(0),
  'memory to parse an upload': MOST_READER_BYTES,
  'files that a coordinator reads at once': FILES_READ_AT_ONCE,
  'files, or texts, in progress for a user': MOST_FOR_ONE_USER,
  'files, or texts, in progress in all': MOST_IN_ALL,
  'time for a training': MOST_MINUTES * 60,
  'memory for a training': MOST_MEGABYTES * 1e6,
  'reviews that a training learns from': MOST_REVIEWS,
  'sources of an entity': MOST_SOURCES,
  'entities that one search examines': MOST_EXAMINED,
  'relations in a neighbourhood': MOST_RELATIONS,
  'relations examined for each step of one': NEIGHBOURHOOD_EXAMINED,
  'watches of a user': MOST_WATCHES_A_USER,
  hooks: MOST_HOOKS,
  "bytes in a hook's reply": MOST_REPLY_BYTES,
  'exports at once': MOST_EXPORTS,
  "records that an erasure's `words` fit": MOST_FITTING_RECORDS,
  'characters in all the texts of a request': MOST_CHARACTERS,
  'time for the offline extractor': OFFLINE_EXTRACTOR_MS / 1000,
  'heap for the offline extractor': OFFLINE_EXTRACTOR_HEAP_MEGABYTES * 1e6,
  "an extraction service's reply": SERVICE_EXTRACTOR_REPLY_BYTES,
  ...budgets('perEnquiry'),
  ...budgets('perDay'),
};

it('states each limit as the code has it', () => {
  // Bodies are tried in api-limits.test.ts.
  const rest = [...STATED].filter(
    ([what]) => what in IN_CODE || !(what in READER_TRIALS || what.startsWith('a body')),
  );
  expect(Object.fromEntries(rest.map(([what, { most }]) => [what, most]))).toEqual(IN_CODE);
});
