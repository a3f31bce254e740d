import { readFileSync } from 'node:fs';
import { readWordLists } from '../../lib/spelling/read-word-lists';
import { Scorer } from '../../lib/spelling/scorer';
import { FileStore } from '../../lib/storage/file-store';
import { describeWithRealData, realData } from '../support/real-data';
import { sort } from '../support/sort';

// The method behind the figures in docs/spelling.md.
describeWithRealData("codespell's misspellings", () => {
  const dict = realData('dictionaries/codespell-dictionary.txt');

  /** Per word. Every word inside an ERR tag is an error, and every other word is correct. */
  async function measureOnHolbrook(lexicon?) {
    const scorer = new Scorer(
      (await readWordLists(new FileStore(), dict, { words: 'natural', lexicon })).lists,
    );
    const stretches = readFileSync(realData('corpora/holbrook-tagged.dat'), 'utf8').split(
      /<ERR[^>]*>|<\/ERR>/,
    );
    const [correct, errors] = [0, 1].map((parity) =>
      scorer.score(stretches.filter((_, n) => n % 2 === parity).join(' ')),
    );
    return {
      words: correct.words + errors.words,
      errors: errors.words,
      precision: errors.misspelled / (errors.misspelled + correct.misspelled),
      recall: errors.misspelled / errors.words,
    };
  }

  it('with the English lexicon, reach a precision of 0.95 and a recall of 0.45', async () => {
    const { precision, recall } = await measureOnHolbrook('en');
    expect(precision).toBeGreaterThanOrEqual(0.95);
    expect(recall).toBeGreaterThanOrEqual(0.45);
  });

  it.each([
    ['Dictionary alone', undefined],
    ['Dictionary and `--lexicon en`', 'en'],
  ])('give the published figures: %s', async (row, lexicon) => {
    const { words, errors, precision, recall } = await measureOnHolbrook(lexicon);
    const page = readFileSync(`${__dirname}/../../docs/spelling.md`, 'utf8').replace(/\s+/g, ' ');
    expect(page).toContain(`${words.toLocaleString('en')} words, ${errors.toLocaleString('en')} of them`);
    expect(page).toContain(`| ${row} | ${precision.toFixed(3)} | ${recall.toFixed(3)} |`);
  });

  it('with the English lexicon, judge at most 5 of 1,000 C4 pages bad', async () => {
    const { counts } = await sort({}, { dict, input: realData('corpora/c4_sample.jsonl'), lexicon: 'en' });
    expect(counts.good + counts.bad).toBe(1000);
    expect(counts.bad).toBeLessThanOrEqual(5);
  });
});
