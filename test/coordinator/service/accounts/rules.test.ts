import { expect, test } from 'vitest';
import {
  fold,
  nameFrom,
  readName,
  readUsername,
  usernameFrom,
} from '../../../../coordinator/service/accounts/names.js';
import { networkOf } from '../../../../coordinator/service/accounts/network.js';
import { hashPassword, verifyPassword } from '../../../../coordinator/service/accounts/password-hash.js';
import { requireSoundPassword } from '../../../../coordinator/service/accounts/password-rules.js';

test('gives one key to every case and form of a username', () => {
  expect(['Zoë', 'ZOE\u0308', 'Ｚｏë', ' zoë '].map(fold)).toEqual(Array(4).fill('zoë'));
  expect(['Straße', 'STRAẞE', 'STRASSE'].map(fold)).toEqual(Array(3).fill('strasse'));
  expect(fold('zoe')).not.toBe(fold('zoë'));
});

test('refuses names that would mislead in an audit log, and mends those from a provider', () => {
  for (const username of [
    'ann(bob)',
    'ann（bob）',
    'a[b]',
    '<a>',
    'a b',
    'a\nb',
    'a\u200Bb',
    'a\u3164',
    ' ',
    '\uD800',
  ]) {
    expect(() => readUsername(username), JSON.stringify(username)).toThrow('A username has');
  }
  for (const name of ['Ann\nBob', 'Ann\u202E', ' ']) {
    expect(() => readName(name)).toThrow('A name is one line');
  }
  expect(readUsername(" Ann.O'Neil+x@example.org ")).toBe("Ann.O'Neil+x@example.org");
  expect(readUsername('山田')).toBe('山田');
  expect(usernameFrom([7, '()', 'ann (bob)\0'])).toBe('annbob');
  expect(nameFrom([null, 'Ann\nLee'])).toBe('Ann Lee');
});

test('refuses short and trivial passwords, and takes phrases in any script', () => {
  const check = (password) => () => requireSoundPassword(password, 'Margaret.Okoye@example.org');
  for (const password of ['wq8!zk3#pv1', '🐙🌵🎻🚲🧭🍋', 'e\u0301xo\u0308ti\u0301c-wu\u0308z']) {
    expect(check(password), password).toThrow('too short');
  }
  const trivial = [
    'aaaaaaaaaaaa',
    'dogdogdogdog',
    '123456789012',
    'qwertyuiop12',
    'P@ssw0rd2024!',
    '1qaz2wsx3edc',
  ];
  for (const password of [...trivial, 'margaret.okoye@example.org', 'MARGARET.OKOYE1']) {
    expect(check(password), password).toThrow('too easy');
  }
  for (const password of ['wq8!zk3#pv1m', 'violet kettle on a raft', '紫色的水壶漂在一只木筏上面']) {
    expect(check(password), password).not.toThrow();
  }
});

test('hashes with Argon2id and a salt, whatever the Unicode form', async () => {
  const [one, other] = await Promise.all([hashPassword('café au lait'), hashPassword('café au lait')]);
  expect(one).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  expect(one).not.toBe(other);
  const tries = [
    verifyPassword(one, 'cafe\u0301 au lait'),
    verifyPassword(one, 'cafe au lait'),
    verifyPassword(null, ''),
  ];
  expect(await Promise.all(tries)).toEqual([true, false, false]);
});

test('counts every spelling of an address, and a whole IPv6 /64, as one client', () => {
  for (const address of ['192.0.2.7', '192.0.2.7:5011', '::ffff:192.0.2.7', '::FFFF:c000:207']) {
    expect(networkOf(address)).toBe('192.0.2.7');
  }
  for (const address of ['2001:db8::1', '2001:0DB8:0:0:a:b:c:d', '[2001:db8::2]:443', '2001:db8::%eth0']) {
    expect(networkOf(address)).toBe('2001:db8:0:0::/64');
  }
  expect(networkOf('2001:db8::1:0:0:0:1')).toBe('2001:db8:0:1::/64');
});
