// These start no container or service. They keep the files in step with the command.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import { expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { Condition } from '../../agent/operations/condition.js';
import { openOperationsPort } from '../../agent/operations/port.js';
import { addAgentCommands } from '../../cli/commands/agent/index.js';
import { addCoordinatorCommands } from '../../cli/commands/coordinator/index.js';
import { addEnquireCommand } from '../../cli/commands/enquire.js';
import { startSiteFolder } from '../support/federation.js';

const read = (path: string) => readFileSync(path, 'utf8');
const readYaml = (path: string) => parse(read(path), { merge: true });
const found = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, part]) => part);

const dockerfile = read('deploy/Dockerfile');
const unit = read('deploy/systemd/matchtree-agent.service');
const compose = readYaml('deploy/compose/compose.yaml');
const kubernetes = (name: string) => readYaml(`deploy/kubernetes/${name}.yaml`);
const [container] = kubernetes('deployment').spec.template.spec.containers;

const program = new Command('matchtree');
[addAgentCommands, addCoordinatorCommands, addEnquireCommand].forEach((add) => add(program));

function commandOf([word, ...rest]: string[], parent = program): Command | undefined {
  const command = parent.commands.find((one) => one.name() === word);
  return command?.commands.length > 0 ? commandOf(rest, command) : command;
}

it('names only commands, flags and variables that exist', () => {
  const composeLines = Object.values(compose.services)
    .filter(({ image }) => image === 'matchtree')
    .flatMap(({ entrypoint = ['matchtree'], command = [] }) =>
      found([...entrypoint, ...command].join(' '), /\bmatchtree ([^;\n]+)/g),
    );
  const lines = [
    ...composeLines,
    JSON.parse(found(dockerfile, /^CMD (.+)/gm)[0]).join(' '),
    ...found(unit, /^ExecStart=.*main\.js (.+)/gm),
    container.args.join(' '),
  ];
  expect(new Set(lines.map((line) => commandOf(line.split(' '))?.name() ?? line))).toEqual(
    new Set(['init', 'grant', 'serve', 'add-site', 'enquire']),
  );
  for (const line of lines) {
    const { options } = commandOf(line.split(' '));
    const flags = found(line, / (--[\w-]+)/g);
    const longs = (chosen) => chosen.map(({ long }) => long);
    expect(longs(options), line).toEqual(expect.arrayContaining(flags));
    expect(flags, line).toEqual(expect.arrayContaining(longs(options.filter(({ mandatory }) => mandatory))));
  }
  expect(new Set(found(dockerfile + unit, /(MATCHTREE_\w+)=/g))).toEqual(
    new Set(commandOf(['agent', 'serve']).options.map(({ envVar }) => envVar)),
  );
});

it('gives the image every source folder, and starts the file that the package does', () => {
  const included = found(read('.dockerignore'), /^!(.+)/gm);
  const folders = JSON.parse(read('tsconfig.json')).include;
  expect(included).toEqual(expect.arrayContaining(folders.map((folder) => `${folder}/**/*.ts`)));
  expect(included.filter((path) => !existsSync(path.split('/')[0]))).toEqual([]);

  const main = `/opt/matchtree/${JSON.parse(read('package.json')).bin.matchtree}`;
  expect(found(dockerfile + unit, /(\/opt\S+\.js)/g)).toEqual([main, main]);
});

it('calls the ports that the agent listens on, and probes paths that it serves', async () => {
  const [grpc, operations] = found(dockerfile, /MATCHTREE_\w+=0\.0\.0\.0:(\d+)/g).map(Number);
  expect(found(dockerfile, /127\.0\.0\.1:(\d+)/g)).toEqual([`${operations}`]);
  expect(new Set(found(JSON.stringify(compose), /-agent:(\d+)/g))).toEqual(new Set([`${grpc}`]));
  expect(found(container.args.join(), /:(\d+)/g).map(Number)).toEqual([grpc, operations]);
  expect(container.ports.map(({ containerPort }) => containerPort)).toEqual([grpc, operations]);
  expect(kubernetes('network-policy').spec.ingress.map(({ ports }) => ports[0].port)).toEqual([
    grpc,
    operations,
  ]);

  const port = await openOperationsPort('127.0.0.1:0', new Condition({}));
  onTestFinished(() => port.close());
  const probes = [container.startupProbe, container.livenessProbe, container.readinessProbe];
  const paths = [
    ...probes.map(({ httpGet }) => httpGet.path),
    ...found(dockerfile, /127\.0\.0\.1:\d+(\/\w+)/g),
  ];
  const statuses = await Promise.all(paths.map(async (path) => (await fetch(port.url + path)).status));
  expect(statuses).toEqual([200, 200, 503, 503]);
});

it("lets nothing but an organisation's own services reach its database, whose password has no default", () => {
  const services = Object.entries(compose.services);
  for (const name of ['hospital', 'council', 'bank']) {
    const { networks, environment } = compose.services[`${name}-database`];
    const neighbours = services.filter(([, other]) => other.networks?.some((one) => networks.includes(one)));
    expect(neighbours.map(([other]) => other)).toEqual([
      `${name}-database`,
      `${name}-set-up`,
      `${name}-agent`,
    ]);
    expect(environment.POSTGRES_PASSWORD).toMatch(/^\$\{\w+:\?/);
  }
});

it("gives Kubernetes all of a new site's folder but the authority's key", async () => {
  const site = await startSiteFolder();
  onTestFinished(() => site.stop());
  const { resources, configMapGenerator, secretGenerator } = kubernetes('kustomization');
  const names = ([{ files }]) => files.map((path) => basename(path));

  expect([...names(configMapGenerator), ...names(secretGenerator), 'authority.key'].sort()).toEqual(
    readdirSync(site.siteDirectory).sort(),
  );
  expect(names(configMapGenerator).join()).not.toMatch(/\.(key|url)/);
  expect(resources.filter((file) => !existsSync(join('deploy/kubernetes', file)))).toEqual([]);
});
