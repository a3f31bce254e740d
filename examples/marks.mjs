// Weighted marks, drawn and checked step by step. Run it with: node examples/marks.mjs
import { Context } from 'spellsift';

function applyWeight([subject, [mark, weight]]) {
  // Scales a mark by its subject's weight, which is in percent.
  return [subject, (mark * weight) / 100];
}

function sumMarks(a, b) {
  // Adds up a subject's scaled marks.
  return a + b;
}

const sc = new Context({ debug: true });
const autumn = sc.parallelize([
  ['math', 55],
  ['math', 56],
  ['english', 57],
]);
const spring = sc.parallelize([
  ['english', 58],
  ['science', 59],
  ['science', 54],
]);
const weights = sc.parallelize([
  ['math', 50],
  ['english', 25],
  ['science', 25],
]);

await autumn.union(spring).join(weights).map(applyWeight).reduceByKey(sumMarks).collect();

await sc.validate({
  'reduceByKey(sumMarks)': [
    { key: 'math', value: 55.5 },
    { key: 'english', value: 28.75 },
    { key: 'science', value: 28.25 },
  ],
});
