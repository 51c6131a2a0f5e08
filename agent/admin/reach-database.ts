import { badInput, MatchtreeError, messageOf, systemCodeOf } from '../../core/runtime/errors.js';
import { type Connection, withDatabase } from '../../core/runtime/postgres.js';
import { URL_FORM } from '../config/site-file.js';

/** As `withDatabase`, but a failure to connect is explained. `place` says where the URL was given. */
export async function reachDatabase<Result>(
  url: string,
  place: string,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const progress = { isConnected: false };
  try {
    return await withDatabase(url, (connection) => {
      progress.isConnected = true;
      return use(connection);
    });
  } catch (error) {
    if (progress.isConnected) {
      throw error;
    }
    if (systemCodeOf(error) === 'ERR_INVALID_URL' || error instanceof URIError) {
      throw badInput(
        `${place} is not a valid URL. ${URL_FORM} In a password, write / # ? % as %2F %23 %3F %25.`,
      );
    }
    // A host with several addresses fails with an error that has a code, but no message.
    const cause = messageOf(error) || (systemCodeOf(error) ?? 'no reason given');
    throw new MatchtreeError(
      'unavailable',
      `${place}: cannot connect to Postgres (${cause}). Check the host, port, database, user and password.`,
    );
  }
}
