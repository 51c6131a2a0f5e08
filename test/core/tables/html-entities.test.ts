import { expect, it } from 'vitest';
import { decodeEntities } from '../../../core/tables/html-entities.js';

it('decodes named and numbered HTML entities, once', () => {
  expect(decodeEntities('Ren&#233; &amp; Zo&euml; &#xE9; &amp;lt;')).toBe('René & Zoë é &lt;');
});

it('leaves an ampersand that starts no entity', () => {
  expect(decodeEntities('AT&T R&D; cut&copy')).toBe('AT&T R&D; cut&copy');
});
