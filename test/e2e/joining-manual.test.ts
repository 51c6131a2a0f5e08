import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { startBareFederation } from '../support/federation.js';

const MANUAL = readFileSync(new URL('../../docs/deploying.md', import.meta.url), 'utf8');

/** The words after "matchtree" of each command that the manual shows, as a shell would split them. */
function commandsInManual(variables) {
  return [...MANUAL.matchAll(/^(?:site|partner)\$ +matchtree (.*)$/gm)].map(([, line]) =>
    [...line.matchAll(/"([^"]*)"|(\S+)/g)].map(([, quoted, bare]) =>
      (quoted ?? bare).replace(/\$(\w+)/, (_, name) => variables[name]),
    ),
  );
}

it('joins, answers and revokes with the commands of the manual, word for word', async () => {
  const federation = await startBareFederation();
  onTestFinished(federation.stop);
  const commands = commandsInManual({ DATABASE_URL: federation.databaseUrl, ADDRESS: federation.address });

  const printed = {};
  let agent;
  for (const words of commands) {
    if (words[1] === 'serve') {
      agent = await federation.serve(words);
      continue;
    }
    const { status, stdout, stderr } = await federation.run(words);
    expect(status, `${words.slice(0, 2).join(' ')}: ${stdout}${stderr}`).toBe(0);
    printed[words[0] === 'enquire' ? 'enquire' : `${words[0]} ${words[1]}`] = stdout + stderr;
  }

  expect(printed['agent init']).toMatch(/publishes 201 rows of .*people.* as person/);
  const [fingerprint] = /sha256:\S+/.exec(printed['coordinator init']);
  expect(printed['agent grant']).toContain(fingerprint);
  expect(printed['agent grant']).toContain(/sha256:\S+/.exec(printed['coordinator add-site'])[0]);

  const bytes = { sent: expect.any(Number), received: expect.any(Number) };
  expect(JSON.parse(printed['enquire'])).toEqual({
    complete: true,
    sites: [
      {
        site: 'hospital',
        dataset: 'people',
        status: 'complete',
        reason: null,
        reference: expect.stringMatching(/^[\da-f]+$/),
        asOf: null,
        notCompared: [],
        bytes,
        messageBytes: bytes,
        matches: [
          {
            id: 'p1',
            label: 'Ann Lee, born 1980-02-01',
            decision: 'match',
            probability: expect.closeTo(1, 1),
            weight: expect.any(Number),
            withheld: false,
            record: { given_name: 'Ann', surname: 'Lee', birth_date: '1980-02-01', city: 'Leeds' },
            reasons: expect.arrayContaining([expect.objectContaining({ comparison: 'surname' })]),
          },
        ],
      },
    ],
  });
  expect(printed['agent audit']).toContain('case 114');

  // The manual's last command revoked the partner, under the agent that is still running.
  const refused = await federation.run(commands.find(([word]) => word === 'enquire'));
  expect(refused.status).toBe(3);
  expect(JSON.parse(refused.stdout)).toMatchObject({
    complete: false,
    sites: [{ status: 'incomplete', reason: expect.stringMatching(/revoked|grant/), matches: [] }],
  });

  const modeOf = (...names) => (statSync(federation.path(...names)).mode & 0o777).toString(8);
  const secrets = ['hospital', 'desk'].flatMap((folder) =>
    readdirSync(federation.path(folder)).flatMap((name) =>
      /\.(key|url)$/.test(name) ? [modeOf(folder, name)] : [],
    ),
  );
  expect(secrets).toEqual(['600', '600', '600', '600', '600']);
  expect([modeOf('hospital'), modeOf('desk')]).toEqual(['700', '700']);

  const { stdout, stderr } = await agent.stop();
  const shared = ['card.json', 'desk/request.pem', 'hospital/agent.yaml'];
  const shown = [
    ...Object.values(printed),
    stdout,
    stderr,
    ...shared.map((name) => readFileSync(federation.path(name))),
  ];
  for (const secret of [new URL(federation.databaseUrl).password, 'PRIVATE KEY', 'not to be published']) {
    expect(shown.join('\n')).not.toContain(secret);
  }
});
