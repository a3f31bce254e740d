// The rule of a published Spark run over Moby-Dick, on the public API.

const sectionsOf = ([, book]) =>
  book.split(/(?=^CHAPTER \d+)/m).map((text, n) => [`chapter${String(n).padStart(3, '0')}`, text]);
const wordsOf = (text) =>
  text
    .split(/\r\n| /)
    .map((token) => token.replace(/[!-/:-@[-`{-~]/g, '').toLowerCase())
    .filter(Boolean);
const add = (a, b) => a + b;

module.exports = (sc, [book]) => {
  const words = sc.wholeTextFiles(book).flatMap(sectionsOf).flatMapValues(wordsOf);
  return {
    sections: words
      .mapValues(() => 1)
      .reduceByKey(add)
      .sortByKey(),
    words: words
      .map(([, word]) => [word, 1])
      .reduceByKey(add)
      .sortBy(([, count]) => count, false),
  };
};
