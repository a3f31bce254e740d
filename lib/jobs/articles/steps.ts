import { createHash } from 'node:crypto';
import type { Context } from '../../dataset/context';
import type { Dataset } from '../../dataset/dataset';
import { checkOptions, checkPath } from '../../dataset/options';
import { warn } from '../../dataset/run/in-process';
import type { FileFormat, FileOptions } from '../../dataset/sources/file-format';
import { type OptionSpecs, readOptions } from '../../engine/options';
import { UsageError } from '../../errors';
import type { FormatName, Layout } from '../../formats/articles/article';
import { detectLayout, type LayoutOptions } from '../../formats/articles/detect-layout';
import { formatOf, recordsOf } from '../../formats/articles/formats';
import { isBlank } from '../../formats/bytes';
import { ENGLISH } from '../../spelling/lexicon';
import { readWordLists } from '../../spelling/read-word-lists';
import { Scorer } from '../../spelling/scorer';
import { isBad, type Score, type WordRule } from '../../spelling/word-rule';
import { toLocation } from '../../storage/locations';
import { openStore } from '../../storage/open-store';
import { ARTICLES_OPTIONS, type ArticlesOptions } from './options';

// The articles job as steps of the dataset API, for pipelines that do more than sort. The command takes a
// faster way, on the same readers and the same scorer.

export interface Article {
  /** As typed. Null if a JSON or CSV record has none. */
  readonly id: string | null;
  readonly text: string;
}

export interface Dictionary {
  /** How many words a text has, and how many of them are misspelled. */
  score(text: string): Score;
  /** @internal */
  readonly fingerprint: string;
}

export interface DictionaryOptions extends FileOptions {
  readonly words?: WordRule;
  /** `en`, or the path of a list of correct words. */
  readonly lexicon?: string;
}

export interface ReadArticlesOptions extends FileOptions {
  readonly format?: FormatName;
  readonly textField?: string;
}

export interface VerdictOptions {
  /** In percent. 30 by default. */
  readonly threshold?: number;
}

export async function loadDictionary(path: string, given: DictionaryOptions = {}): Promise<Dictionary> {
  const { lexicon, ...options } = checked(given, 'words', 'lexicon', 'encoding');
  const { lists, warnings } = await readWordLists(
    openStore(),
    toLocation(checkPath('loadDictionary', path)),
    {
      ...options,
      lexicon: lexicon === undefined || lexicon === ENGLISH ? lexicon : toLocation(lexicon),
    },
  );
  warnings.forEach(warn);
  const scorer = new Scorer(lists);
  const hash = createHash('sha256')
    .update(lists.rule)
    .update(lists.misspellings)
    .update(lists.lexicon ?? '');
  return { score: (text) => scorer.score(text), fingerprint: hash.digest('hex') };
}

/** From `id|text` lines, JSON Lines, CSV or WET. */
export function readArticles(sc: Context, path: string, given: ReadArticlesOptions = {}): Dataset<Article> {
  const options = checked(given, 'format', 'textField', 'encoding');
  return sc.read('readArticles', path, articleFiles(options), options);
}

export function keepNonemptyArticles<T extends Article>(articles: Dataset<T>): Dataset<T> {
  return articles.filter(hasText);
}

export function findGoodArticles<T extends Article>(
  articles: Dataset<T>,
  dictionary: Dictionary,
  options?: VerdictOptions,
): Dataset<T> {
  return articles.filter(verdict('isGood', dictionary, options));
}

export function findBadArticles<T extends Article>(
  articles: Dataset<T>,
  dictionary: Dictionary,
  options?: VerdictOptions,
): Dataset<T> {
  return articles.filter(verdict('isBad', dictionary, options));
}

/** An action: writes a folder of part files of `id|text` lines. */
export function saveAs(
  articles: Dataset<Article>,
  folder: string,
  options?: { readonly overwrite?: boolean },
): Promise<void> {
  articles.pipeline.optionsFor('saveAs');
  return articles.map(toIdLine).saveAsTextFile(folder, options);
}

function hasText({ text }: Article): boolean {
  return !isBlank(text);
}
hasText.doc = 'Drops an article whose text is empty or all white space.';

function toIdLine({ id, text }: Article): string {
  if (/^[+-]?\d+$/.test(String(id)) && !text.includes('\n')) return `${id}|${text}`;
  throw new UsageError(
    'an id|text line needs an integer id and a text of one line. Use saveAsTextFile, which writes JSON Lines',
  );
}

function verdict(
  name: 'isGood' | 'isBad',
  dictionary: Dictionary,
  options: VerdictOptions = {},
): (article: Article) => boolean {
  if (typeof dictionary?.score !== 'function')
    throw new UsageError('The dictionary must be what `await loadDictionary(path)` gives.');
  const { threshold } = checked(options, 'threshold');
  const keeps = ({ text }: Article): boolean =>
    isBad(dictionary.score(text), threshold) === (name === 'isBad');
  return Object.assign(Object.defineProperty(keeps, 'name', { value: name }), {
    doc: `Keeps an article with ${name === 'isBad' ? 'more than' : 'at most'} ${threshold}% of its words misspelled.`,
    fingerprint: dictionary.fingerprint,
  });
}

function articleFiles(options: LayoutOptions): FileFormat<Article, Layout> {
  return {
    inspect: (file) => ({ layout: { format: 'lines' }, ...detectLayout(file, options) }),
    async *read({ source, layout, blocks, reject }) {
      const format = formatOf(layout);
      for await (const records of recordsOf(blocks, format, source.location)) {
        const articles: Article[] = [];
        for (const { bytes, offset } of records) {
          const parsed = format.parse(bytes);
          if (parsed && 'reason' in parsed) reject({ bytes: parsed.record, offset }, parsed.reason);
          else if (parsed) articles.push({ id: parsed.id, text: parsed.text.toString() });
        }
        yield articles;
      }
    },
  };
}

/** Some of the command's options, checked as the command checks them and with its defaults. */
function checked<Name extends keyof ArticlesOptions>(
  given: object,
  ...names: Name[]
): Pick<ArticlesOptions, Name> {
  const specs = Object.fromEntries(names.map((name) => [name, ARTICLES_OPTIONS[name]]));
  const options = checkOptions('This step', given as Record<string, unknown>, names);
  return readOptions(specs as OptionSpecs<Pick<ArticlesOptions, Name>>, options);
}
