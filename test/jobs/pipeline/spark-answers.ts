import { readFileSync } from 'node:fs';
import { realData } from '../../support/real-data';

export const jsonRows = (text) =>
  text
    .toString()
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

export function expectSparksAnswers({ sections, words }) {
  const spark = JSON.parse(readFileSync(realData('books/moby10b.spark-expected.json'), 'utf8'));
  expect(sections).toHaveLength(136);
  expect(sections).toEqual(Object.entries(spark.words_per_chapter));
  expect(words.slice(0, 10)).toEqual(spark.top10);
  expect(words.reduce((sum, [, count]) => sum + count, 0)).toBe(spark.total_words);
}
