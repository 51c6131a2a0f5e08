import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Registration, User } from '../../api/schemas/accounts.js';
import type { Service } from '../service.js';
import { hasAdministrator, withAdministratorsHeld } from './administrators.js';
import { dropSetupCodes, findCode } from './codes.js';
import { readName, readUsername } from './names.js';
import { hashPassword } from './password-hash.js';
import { requireSoundPassword } from './password-rules.js';
import { countAttempt, throttleGuess } from './throttle.js';
import { createUser, insertUser, refuseUsername } from './users.js';

/** The user waits for approval, unless a setup code makes them the first administrator. */
export async function register(service: Service, sent: Registration, network: string): Promise<User> {
  const { password, setupCode } = sent;
  if (setupCode === undefined && service.settings.registration === 'closed') {
    throw new MatchtreeError('denied', 'Registration is closed here. Ask an administrator how to get in.');
  }
  const person = { username: readUsername(sent.username), name: readName(sent.name), password };
  requireSoundPassword(password, person.username);

  if (setupCode === undefined) {
    await countAttempt(service, ['registration by address', network]);
    const user = await createUser(service.pool, { ...person, role: 'investigator', status: 'pending' });
    service.log.info({ event: 'registered', user: user.id, network });
    return user;
  }

  const user = await throttleGuess(service, [['code by address', network]], () =>
    setUp(service, person, setupCode),
  );
  if (user === undefined) {
    service.log.warn({ event: 'setup-failed', network });
    throw new MatchtreeError(
      'denied',
      'This setup link is wrong, used or expired. While there is no administrator, the coordinator prints a new one each time it starts.',
    );
  }
  service.log.info({ event: 'set-up', user: user.id, network });
  return user;
}

async function setUp({ pool }: Service, person: Registration, code: string): Promise<User | undefined> {
  if ((await findCode(pool, code))?.owner !== null) {
    return undefined;
  }
  const passwordHash = await hashPassword(person.password);
  return withAdministratorsHeld(pool, async (connection) => {
    if (await hasAdministrator(connection)) {
      return undefined;
    }
    await dropSetupCodes(connection);
    const user = await insertUser(
      connection,
      { ...person, role: 'administrator', status: 'active' },
      { passwordHash },
    );
    return user ?? refuseUsername();
  });
}
