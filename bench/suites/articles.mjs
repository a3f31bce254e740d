// The main job. Each suite gives a Markdown table.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { barChart } from '../chart.mjs';
import * as corpora from '../corpora.mjs';
import { DATA, OUT, peer, race, spellsift, table } from '../harness.mjs';
import { checkSameVerdicts } from '../verdicts.mjs';

const sides = [join(OUT, 'good'), join(OUT, 'bad')];
const ours = (corpus, ...flags) => spellsift('articles', corpora.dictionary(), corpus, ...sides, ...flags);
const timesOf =
  (baseline) =>
  ({ seconds }) =>
    (seconds / baseline.seconds).toFixed(2);

function againstPeers(corpus) {
  const args = [corpora.dictionary(), corpus, ...sides];
  const peers = {
    Polars: peer('polars.mjs', ...args),
    DuckDB: peer('duckdb.mjs', ...args),
    ClickHouse: peer('clickhouse.cjs', ...args),
  };
  checkSameVerdicts({ spellsift: ours(corpus, '--words', 'exact'), ...peers });
  return race({
    '`cp`': ['cp', '--reflink=never', corpus, join(OUT, 'copy')],
    spellsift: ours(corpus),
    ...peers,
  });
}

export const suites = {
  peers() {
    const results = againstPeers(corpora.ordinary());
    writeFileSync(join(DATA, 'peers.svg'), barChart('Seconds to sort 500 MB of articles', results));
    return table(results, { 'Times ours': timesOf(results.spellsift) });
  },

  'non-latin'() {
    const results = againstPeers(corpora.nonLatin());
    return table(results, { 'Times ours': timesOf(results.spellsift) });
  },

  // The corpora are all 500 MB, so a ratio of times is a ratio of times per byte.
  kinds() {
    const results = race({
      'ordinary articles': ours(corpora.ordinary()),
      'one-sentence articles': ours(corpora.short()),
      'accents and curly quotes': ours(corpora.accented()),
      'JSON Lines': ours(corpora.jsonLines()),
      '`--lexicon en`': ours(corpora.ordinary(), '--lexicon', 'en'),
    });
    return table(results, { 'Times ordinary': timesOf(results['ordinary articles']) });
  },

  gzip() {
    const results = race({
      '`gzip -dc`': ['gzip', '-dc', corpora.gzipped()],
      spellsift: ours(corpora.gzipped()),
    });
    return table(results, { 'Times gzip': timesOf(results['`gzip -dc`']) });
  },

  scale() {
    const named = (corpus) => [`${Math.round(statSync(corpus).size / 1e6)} MB`, ours(corpus)];
    const results = race(Object.fromEntries([corpora.ordinary(), corpora.tenfold()].map(named)));
    return table(results, { 'Times the smaller': timesOf(Object.values(results)[0]) });
  },

  'start-up'() {
    const results = race(
      { '`node -e 0`': [process.execPath, '-e', '0'], 'spellsift, 300 lines': ours(corpora.tiny()) },
      21,
    );
    return table(results, { 'Times node': timesOf(results['`node -e 0`']) });
  },
};
