import { expect, it } from 'vitest';
import { readSecret } from '../../../../core/runtime/files/secret.js';

const savedAs = (encoding: BufferEncoding) => () => Buffer.from('\ufeffhunter2\r\n', encoding).toString();

it('reads a secret as Notepad saves it, and refuses the UTF-16 that PowerShell writes', () => {
  expect(readSecret({ file: 'token' }, savedAs('utf8'))).toBe('hunter2');
  expect(() => readSecret({ file: 'token' }, savedAs('utf16le'))).toThrow('token is not UTF-8 text');
});
