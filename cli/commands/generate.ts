import type { Command } from 'commander';
import { generateFiles } from '../../deploy/files/generate-files.js';
import { plural } from '../../core/format/numbers.js';
import { Progress } from '../print/progress.js';
import { wholeNumber } from '../flags/whole-number.js';

interface GenerateFlags {
  readonly rows: number;
  readonly enquiries: number;
  readonly seed: number;
  readonly frequencies?: string;
  readonly force?: boolean;
}

export function addGenerateCommand(program: Command): void {
  program
    .command('generate')
    .summary('write made-up people, enquiries about them, the true links and a model')
    .description(
      'Write people.csv, enquiries.csv, truth.csv and model.yaml. A seed always gives the same files.',
    )
    .argument('<dir>', 'the folder to write to')
    .option('--rows <count>', 'how many people', wholeNumber(), 100_000)
    .option('--enquiries <count>', 'how many enquiries; a fifth have no match', wholeNumber(), 1000)
    .option('--seed <number>', 'the seed', wholeNumber(), 1)
    .option('--frequencies <dir>', 'a folder of US census frequencies (default: made-up, by a Zipf law)')
    .option('--force', 'replace files that already exist')
    .action(async (directory: string, flags: GenerateFlags) => {
      const progress = new Progress();
      try {
        await generateFiles(directory, {
          ...flags,
          onProgress: (rows) => progress.show('Writing', rows, flags.rows),
        });
        progress.note(
          `Wrote ${plural(flags.rows, 'person', 'people')} and ${plural(flags.enquiries, 'enquiry', 'enquiries')} to ${directory}.`,
        );
      } finally {
        progress.stop();
      }
    });
}
