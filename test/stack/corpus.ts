/**
 * Numbered articles whose verdicts are known by construction: against examples/dict.txt, every third one has
 * 3 misspellings in 4 words, and the others have none.
 */
export function corpus(count, padding = '') {
  const lines = Array.from({ length: count }, (_, n) =>
    n % 3 === 2
      ? `${n}|teh wierd freind ${n}${padding}\n`
      : `${n}|a plain café story, number ${n}${padding}\n`,
  );
  const bad = lines.filter((_, n) => n % 3 === 2);
  const good = lines.filter((_, n) => n % 3 !== 2);
  const counts = { good: good.length, bad: bad.length, empty: 0, rejected: 0 };
  return { text: lines.join(''), good: good.join(''), bad: bad.join(''), counts };
}

/** That a run succeeded, and that its folders are committed and hold exactly a corpus's articles. */
export async function expectSorted(stack, status, { good, bad, counts }) {
  expect([status.state, status.cause]).toEqual(['succeeded', undefined]);
  expect(status.counts).toEqual(counts);
  for (const [n, expected] of [good, bad].entries()) {
    const sorted = (await stack.catParts(status.outputs[n])).toString();
    expect(sorted.length).toBe(expected.length);
    expect(sorted === expected).toBe(true); // A diff of megabytes would take minutes.
    expect(await stack.names(status.outputs[n])).toContain('_SUCCESS');
  }
}

/** That a run failed for a cause, and that nothing of it is marked as whole. */
export async function expectFailed(stack, status, cause) {
  expect(status).toMatchObject({ state: 'failed', cause: expect.stringMatching(cause) });
  const names = await stack.names('');
  expect(names.filter((name) => name.includes(status.run) && name.endsWith('_SUCCESS'))).toEqual([]);
}
