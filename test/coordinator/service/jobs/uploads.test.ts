import { closeSync, mkdtempSync, openSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { runReader } from '../../../../coordinator/service/uploads/reader.js';
import { Slots } from '../../../../coordinator/service/concurrency/slots.js';
import { removeExpiredUploads } from '../../../../coordinator/service/uploads/stored-upload.js';
import { startCoordinator } from '../../../support/coordinator.js';
import { TABLE_FILES, toCsv } from '../../../support/table-files.js';
import { sendFile, upload } from './job-client.js';

const GRID = [
  ['ID', 'FullName', 'DOB', 'Town', 'Remarks'],
  ['007', 'Zoë Müller', '1980-02-13', 'Leeds', 'a \\ and "quotes"'],
  ['008', 'Ann Lee', '1975-11-30', 'York', ''],
  ['009', 'John Smith', '1990-07-21', 'Hull', 'none'],
];

let coordinator, ada;
beforeAll(async () => {
  coordinator = await startCoordinator([], { uploadBytes: 100_000, jobWorkers: 0 });
  ada = await coordinator.user();
});
afterAll(() => coordinator.stop());

test('reads every format alike, and leaves no file behind', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'matchtree-uploads-'));
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  for (const name of ['windows.csv', 'plain.xlsx', 'marked.jsonl.gz', 'plain.xml', 'snappy.parquet']) {
    const read = await upload(ada, await TABLE_FILES[name](GRID), name);
    expect(read).toMatchObject({ name, rows: 3, columns: GRID[0], sample: GRID.slice(1) });
  }
  const { body } = await sendFile(ada, 'bare.txt', 'Ann|Lee\nB\0b|Ray\n', '&header=false&separator=|');
  expect(body.sample.flat()).toEqual(['Ann', 'Lee', 'B\0b', 'Ray']);
  expect(readdirSync(folder)).toEqual([]);
});

test("proposes a mapping to the upload's owner alone, until it expires", async () => {
  const { id } = await upload(ada, toCsv(GRID));
  const path = `/v1/uploads/${id}/mapping?entity=person`;
  expect(await ada.get(path)).toEqual({
    idColumn: 'ID',
    mapping: {
      given_name: [{ givenNameOf: 'FullName' }],
      surname: [{ surnameOf: 'FullName' }],
      birth_date: ['DOB'],
      city: ['Town'],
    },
  });
  expect((await (await coordinator.user('reviewer')).request('GET', path)).status).toBe(404);

  await coordinator.pool.query('UPDATE coordinator.uploads SET expires_at = now() WHERE id = $1', [id]);
  expect((await ada.request('GET', path)).body.detail).toContain('kept for 24 hours');
  await removeExpiredUploads(coordinator.pool);
  const left = await coordinator.pool.query('SELECT FROM coordinator.upload_chunks WHERE upload = $1', [id]);
  expect(left.rowCount).toBe(0);
});

test.each([
  ['quote.csv', 'id,name\n1,Ann\n2,"Bob\n', 400, /^quote\.csv:3: a quote/],
  ['bare.csv', 'id,name\n', 400, /^bare\.csv: the file has no rows/],
  ['two.json', '{"a":[{"x":1},{"x":2}],"b":[{"y":1},{"y":2}]}', 400, /Pass "records" with one of/],
  ['large.csv', 'x'.repeat(100_001), 413, /larger than 0\.1 MB.*uploadMegabytes/],
  ['packed.csv.gz', gzipSync(`id,name\n${'1,Ann\n'.repeat(100_000)}`), 413, /unpacked.*uploadMegabytes/],
])('refuses %s, and says why', async (name, content, status, detail) => {
  const refused = await sendFile(ada, name, content);
  expect([refused.status, refused.body.detail]).toEqual([status, expect.stringMatching(detail)]);
});

test('limits a body that does not state its length', async () => {
  const response = await fetch(`${coordinator.url}/v1/uploads?name=endless.csv`, {
    method: 'POST',
    headers: { authorization: `Bearer ${ada.token}`, 'content-type': 'application/octet-stream' },
    body: new Blob(['1,Ann\n'.repeat(200_000)]).stream(),
    duplex: 'half',
  });
  expect(response.status).toBe(413);
});

test.each([
  [{ seconds: 0.001, mostBytes: 1e9 }, 'slow.csv: reading it took more than 0.001 seconds'],
  [{ seconds: 200, mostBytes: 1e6 }, 'slow.csv: reading it took more than 1 MB of memory'],
])('ends a reader that passes a limit of %o', async (limits, message) => {
  const folder = mkdtempSync(join(tmpdir(), 'matchtree-uploads-'));
  writeFileSync(join(folder, 'in'), `id,name\n${'1,Ann\n'.repeat(3_000_000)}`);
  const files = [openSync(join(folder, 'in'), 'r'), openSync(join(folder, 'out'), 'w')];
  onTestFinished(() => {
    files.forEach((file) => closeSync(file));
    rmSync(folder, { recursive: true });
  });
  const request = { kind: 'parse', id: '', name: 'slow.csv', options: {}, mostParsedBytes: 1e9 };
  await expect(runReader(request, { ...limits, files })).rejects.toThrow(message);
});

test('runs few pieces of work at once, and lets no user fill the line', async () => {
  const slots = new Slots(2);
  const finishers = [];
  const lend = (user) => slots.lend(user, () => new Promise((resolve) => finishers.push(resolve)));
  const [first] = ['ada', 'ada', 'ada', 'ada', 'bob'].map(lend);
  await expect(lend('ada')).rejects.toMatchObject({ status: 429 });
  expect(finishers).toHaveLength(2);
  finishers[0]();
  await first;
  await vi.waitFor(() => expect(finishers).toHaveLength(3));
});
