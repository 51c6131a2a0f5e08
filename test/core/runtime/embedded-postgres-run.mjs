// A run that tests can kill: starts embedded Postgres, prints the outcome, and waits for its input to close.
// It never calls stop(). Arguments: the path of the compiled start.js, and the options as JSON.
import process from 'node:process';
import { pathToFileURL } from 'node:url';

const [startFile, options] = process.argv.slice(2);
const { startEmbeddedPostgres } = await import(pathToFileURL(startFile).href);

const outcome = await startEmbeddedPostgres(JSON.parse(options)).catch((error) => ({ error: error.message }));
process.stdout.write(`${JSON.stringify(outcome)}\n`);
process.stdin.resume();
