import { describe, expect, it } from 'vitest';
import { splitFullName } from '../../../core/values/full-name.js';

describe('splitFullName', () => {
  it.each([
    ['John Smith', 'John', 'Smith'],
    ['JOHN PAUL SMITH', 'JOHN PAUL', 'SMITH'],
    ['Smith, John A.', 'John A.', 'Smith'],
    ['Smith Jr., Dr John', 'John', 'Smith'],
    ['Smith, J.R.', 'J.R.', 'Smith'],
    ['Dr. John Smith Jr.', 'John', 'Smith'],
    ['John Smith, Jr., Ph.D.', 'John', 'Smith'],
    ['John Smith, Sr.', 'John', 'Smith'],
    ['John Smith III', 'John', 'Smith'],
    ['John "Jack" Smith (retired)', 'John', 'Smith'],
    ['Ludwig van Beethoven', 'Ludwig', 'van Beethoven'],
    ['Ludwig van BEETHOVEN', 'Ludwig', 'van BEETHOVEN'],
    ['María de la Cruz', 'María', 'de la Cruz'],
    ['Al Green', 'Al', 'Green'],
    ['al green', 'al', 'green'],
    ['van Beethoven', '', 'van Beethoven'],
    ['SMITH John', 'John', 'SMITH'],
    ['GARCÍA LÓPEZ Ana María', 'Ana María', 'GARCÍA LÓPEZ'],
    ['LI Wei', 'Wei', 'LI'],
    ['JP Smith', 'JP', 'Smith'],
    ['Smith J. A.', 'J. A.', 'Smith'],
    ['John S.', 'John', 'S.'],
    ['Mary Lord', 'Mary', 'Lord'],
    ['Lord, Mary', 'Mary', 'Lord'],
    ['山田 太郎', '太郎', '山田'],
    ['Smith', '', 'Smith'],
    ['John', 'John', ''],
    ['Mr James', '', 'James'],
    [', John', 'John', ''],
    [' - ', '', ''],
  ])('splits %j into %j and %j', (written, given, surname) => {
    expect(splitFullName(written)).toEqual({ given, surname });
  });
});
