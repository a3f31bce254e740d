import { Context } from '../../../lib';

const half = ([subject, mark]) => [subject, mark / 2];
const sc = new Context();
sc.parallelize([
  ['art', 57.5],
  ['math', 4],
  ['math', 4],
])
  .map(half)
  .map(half)
  .keys();
sc.parallelize([{ id: 1, name: 'Al' }]);

const failure = (expected) =>
  sc.validate(expected).then(
    () => undefined,
    (error) => error,
  );

it('passes rows in any order and either spelling, before any action, and tells repeated names apart', async () => {
  const expected = {
    'map(half)': [{ key: 'math', value: 2 }, ['art', 28.75], { key: 'math', value: 2 }],
    'map(half)#2': [
      ['math', 1],
      ['math', 1],
      ['art', 14.375],
    ],
    keys: ['math', { value: 'art' }, 'math'],
    'parallelize#2': [{ name: 'Al', id: 1 }],
  };
  expect(await failure(expected)).toBeUndefined();
});

it('shows every failing step in one AssertionError, counting repeats', async () => {
  const error = await failure({
    'map(half)': [
      { key: 'art', value: -1 },
      { key: 'math', value: 2 },
      { key: 'gym', value: 9 },
    ],
    'parallelize#2': [{ id: '1', name: 'Al' }],
  });
  expect(error.name).toBe('AssertionError');
  expect(error.message.split('\n')).toEqual([
    'ERROR IN map(half), got<-expected',
    '         key   value',
    '         math  2',
    'wrong    art   28.75<--1',
    'extra    math  2',
    'missing  gym   9',
    '',
    'ERROR IN parallelize#2, got<-expected',
    '         id      name',
    "wrong    1<-'1'  Al",
  ]);
});

it('lists the real names for an unknown one', async () => {
  expect((await failure({ 'map(halve)': [] })).message).toBe(
    'There is no step map(halve). The steps are: parallelize, map(half), map(half)#2, keys, parallelize#2.',
  );
});

it('shows where two long values part', async () => {
  const long = new Context();
  long.parallelize([['k', `${'x'.repeat(200)}got`]]);
  await expect(long.validate({ parallelize: [['k', `${'x'.repeat(200)}wanted`]] })).rejects.toThrow(
    /xgot"<-…x+wanted/,
  );
});
