import { describe, expect, it } from 'vitest';
import { linksIn, recordsOf, workspace } from '../support/command.js';

const NAMES = ['people.csv', 'enquiries.csv', 'truth.csv', 'model.yaml'];
const SIZE = ['--rows', '300', '--enquiries', '50'];

describe('matchtree generate', () => {
  it('repeats from a seed, and replaces files only with --force', async () => {
    const files = workspace();
    const generate = (folder: string, seed: string) => ['generate', folder, ...SIZE, '--seed', seed];
    const contentsOf = (folder: string) => NAMES.map((name) => files.read(`${folder}/${name}`));
    await files.succeed(generate('first', '7'));
    await files.succeed(generate('second', '7'), { TZ: 'Pacific/Kiritimati' });

    const refused = await files.run(generate('second', '8'));
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/people\.csv: .*--force/) });
    expect(contentsOf('second')).toEqual(contentsOf('first'));

    await files.succeed([...generate('second', '8'), '--force']);
    expect(files.read('second/people.csv')).not.toBe(files.read('first/people.csv'));
  });

  it('writes files in which link finds most of the true pairs', async () => {
    const files = workspace();
    await files.succeed(['generate', '.', ...SIZE]);
    const { stdout } = await files.succeed(['link', 'enquiries.csv', 'people.csv', '--model', 'model.yaml']);

    expect(recordsOf(files.read('people.csv'))).toHaveLength(300);
    expect(recordsOf(files.read('enquiries.csv'))).toHaveLength(50);
    const truth = recordsOf(files.read('truth.csv')).map((pair) => `${pair.left_id} ${pair.right_id} match`);
    const found = linksIn(stdout).filter((link) => truth.includes(link));
    expect(found.length / truth.length).toBeGreaterThan(0.8);
  });
});
