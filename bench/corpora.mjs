// Seeded corpora of real text, with real misspellings put in.
import { execFileSync } from 'node:child_process';
import { appendFileSync, closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { cached } from './harness.mjs';
import { seededRandom, writeLines } from './seeded.mjs';
import { declarations, englishSentences, realMisspellings } from './texts.mjs';

const CORPUS_BYTES = 500e6;
const DICTIONARY_SIZE = 60_000;
const ACCENTED_WORDS = [
  'café',
  'naïve',
  'résumé',
  'São Paulo',
  'Zürich',
  'façade',
  'El Niño',
  'don’t',
  '“so-called”',
  'it’s',
];

export const dictionary = () =>
  cached('dictionary.csv', (path) => {
    const all = realMisspellings();
    const evenlySpaced = Array.from(
      { length: DICTIONARY_SIZE },
      (_, n) => all[Math.floor((n * all.length) / DICTIONARY_SIZE)],
    );
    writeFileSync(path, evenlySpaced.map((pair) => `${pair.join(',')}\n`).join(''));
  });

/** Articles of about 2 KB. Half have one to four curly quotes or accents. */
function ordinaryText(random) {
  const english = englishSentences();
  return () => {
    const words = passage(english, 500 + random() * 2900, random).split(' ');
    const accents = random() < 0.5 ? Math.ceil(random() * 4) : 0;
    for (let n = 0; n < accents; n++)
      words[Math.floor(random() * words.length)] = random.pick(ACCENTED_WORDS);
    return words.join(' ');
  };
}

function sentenceText(random) {
  const english = englishSentences();
  return () => random.pick(english);
}

/** Half is English with a curly-quoted phrase in every sentence, and half is in languages full of accents. */
function accentedText(random) {
  const quoted = englishSentences().map((sentence) =>
    sentence.replaceAll("'", '’').replace(/ (\w+ \w+) /, ' “$1” '),
  );
  const foreign = declarations(['fra', 'spa', 'por_PT', 'deu_1996', 'ces']);
  return () => passage(random() < 0.5 ? quoted : random.pick(foreign), 2000, random);
}

function nonLatinText(random) {
  const languages = declarations([
    'rus',
    'ukr',
    'ell_monotonic',
    'arb',
    'heb',
    'hin',
    'kor',
    'cmn_hans',
    'jpn',
  ]);
  return () => passage(random.pick(languages), 1000, random);
}

function passage(sentences, length, random) {
  let text = '';
  for (let at = Math.floor(random() * sentences.length); text.length < length; at++)
    text += ` ${sentences[at % sentences.length]}`;
  return text.slice(1);
}

/** One article in 20 has 20–50% of its words replaced by misspellings, and the others up to 1%. */
function corpus(
  name,
  makeText,
  { size = { bytes: CORPUS_BYTES }, format = (id, text) => `${id}|${text}` } = {},
) {
  return cached(name, (path) => {
    const random = seededRandom(1);
    const misspellings = readFileSync(dictionary(), 'utf8').match(/^\w+/gm);
    const nextText = makeText(random);
    writeLines(path, size, (n) => {
      const rate = random() < 0.05 ? 0.2 + random() * 0.3 : random() * 0.01;
      const words = nextText().split(' ');
      return format(
        n + 1,
        words.map((word) => (random() < rate ? random.pick(misspellings) : word)).join(' '),
      );
    });
  });
}

export const ordinary = () => corpus('ordinary.txt', ordinaryText);
export const short = () => corpus('short.txt', sentenceText);
export const accented = () => corpus('accented.txt', accentedText);
export const nonLatin = () => corpus('non-latin.txt', nonLatinText);
export const jsonLines = () =>
  corpus('ordinary.jsonl', ordinaryText, {
    // As in a crawl, a paragraph ends every few sentences.
    format: (id, text) =>
      JSON.stringify({ id, url: `https://example.org/${id}`, text: text.replace(/\. (?=[TW])/g, '.\n') }),
  });
export const tiny = () => corpus('300-lines.txt', ordinaryText, { size: { lines: 300 } });

export const gzipped = () =>
  cached('ordinary.txt.gz', (path) => {
    const file = openSync(path, 'w');
    execFileSync('gzip', ['-c', ordinary()], { stdio: ['ignore', file, 'inherit'] });
    closeSync(file);
  });

export const tenfold = () =>
  cached('ordinary-x10.txt', (path) => {
    const once = readFileSync(ordinary());
    writeFileSync(path, '');
    for (let n = 0; n < 10; n++) appendFileSync(path, once);
  });
