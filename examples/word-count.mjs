// A pipeline module: spellsift run examples/word-count.mjs examples/articles.txt --out out
// Its arguments are the text to read, and how often a word must occur to be kept.

function wordsOf(line) {
  // Runs of letters, in lower case.
  return line.toLowerCase().match(/\p{L}+/gu) ?? [];
}

const add = (a, b) => a + b;

export default (sc, [text, least = '1']) => ({
  counts: sc
    .textFile(text)
    .flatMap(wordsOf)
    .map((word) => [word, 1])
    .reduceByKey(add)
    .filter(([, count]) => count >= Number(least))
    .sortBy(([word, count]) => [-count, word])
    .map(([word, count]) => `${word}\t${count}`),
});
