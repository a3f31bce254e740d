import { isBad, scoreText } from '../../lib/spelling/word-rule';

const misspellings = new Set(['teh', "dosen't", 'cafè']);

describe('the natural rule', () => {
  it.each([
    ['"Teh,', 1, 1],
    ['-- … !', 0, 0],
    ['DOSEN’T', 1, 1],
    ['cafe\u0300', 1, 1],
    ['teh-end tehx 1teh', 3, 0],
    ['teh\u00a0teh\u2028teh\u0085teh', 4, 4],
    ['teh\ufeffteh', 1, 0],
    ['\ufeffteh', 1, 1],
  ])('finds in %j %i words, %i misspelled', (text, words, misspelled) => {
    expect(scoreText(text, { rule: 'natural', misspellings })).toEqual({ words, misspelled });
  });
});

it('takes every token for a word under the exact rule, and matches it only as typed', () => {
  expect(scoreText('teh Teh teh, -- cafe\u0300', { rule: 'exact', misspellings })).toEqual({
    words: 5,
    misspelled: 1,
  });
});

describe('with a lexicon', () => {
  const sets = { rule: 'natural', misspellings, lexicon: new Set(['dog', 'well', 'known', "don't", 'teh']) };

  it.each(['dgo', 'dgo,', "dgo's", 'well-knwon', 'Teh', 'well-teh', 'собака'])('counts %s', (word) => {
    expect(scoreText(word, sets).misspelled).toBe(1);
  });

  it.each([
    'dog',
    'don’t',
    'Dgo',
    'iPhoen',
    "dog's",
    'dog’s',
    "dog'",
    'well-known',
    'well--known',
    '1,250.5',
    '3rd',
    'https://x.org/dgo',
    'dgo.com',
    'dgo@x.org',
    '犬',
    'كلب',
    'कुत्ता',
    '❤️',
  ])('does not count %s', (word) => expect(scoreText(word, sets)).toEqual({ words: 1, misspelled: 0 }));
});

it.each([
  [3, 10, 30, false],
  [3, 9, 30, true],
  [0, 0, 0, false],
  [1, 1000, 0, true],
  [5, 5, 100, false],
  [29, 100, 29, false], // 0.29 * 100 is 28.999… in floating point.
  [1, 8, 12.5, false],
  [1, 8, 12.4999, true],
])('%i of %i at %d percent: bad is %s', (misspelled, words, threshold, bad) => {
  expect(isBad({ words, misspelled }, threshold)).toBe(bad);
});
