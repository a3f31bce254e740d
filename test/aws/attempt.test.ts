import { attemptsIn, compareUploads } from '../../lib/aws/attempt';

function attemptOf(object, eventName = 'ObjectCreated:CompleteMultipartUpload') {
  const s3 = { bucket: { name: 'b' }, object: { key: 'incoming/a', eTag: 'e', sequencer: '0A', ...object } };
  return attemptsIn({ Records: [{ eventName, s3 }] } as any)[0];
}

it('decodes a key as a form: plus is a space, and then percent signs', () => {
  expect(attemptOf({ key: 'incoming/my+file+%281%29%2B%C3%BC.txt' }).key).toBe('incoming/my file (1)+ü.txt');
});

it('names a run after the key, the version or ETag, and the sequencer, and nothing else', () => {
  const differing = [{}, { key: 'incoming/b' }, { eTag: 'f' }, { versionId: 'v' }, { sequencer: '0B' }];
  expect(new Set(differing.map((object) => attemptOf(object).run)).size).toBe(differing.length);
  expect(attemptOf({ size: 5 }, 'ObjectCreated:Put').run).toBe(attemptOf({}).run);
});

it('starts nothing for a deletion, or for a key outside incoming/ and requests/', () => {
  expect(attemptOf({}, 'ObjectRemoved:Delete')).toBeUndefined();
  expect(attemptOf({ key: 'good_articles/a' })).toBeUndefined();
});

it.each([
  ['FF', '0100', -1],
  ['00FF', 'ff', 0],
  ['0055AED6DCD90281E6', '0055AED6DCD90281E5', 1],
])('orders the sequencers %s and %s as numbers', (a, b, order) => {
  expect(compareUploads(attemptOf({ sequencer: a }), attemptOf({ sequencer: b }))).toBe(order);
});
