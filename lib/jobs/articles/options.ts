import { anyText, isScalar, oneOf, onOrOff, type OptionSpecs } from '../../engine/options';
import { ARTICLE_FORMATS, type FormatName } from '../../formats/articles/article';
import { ENGLISH } from '../../spelling/lexicon';
import type { WordListOptions } from '../../spelling/read-word-lists';
import { DEFAULT_THRESHOLD, WORD_RULES } from '../../spelling/word-rule';

/** The options that decide a verdict. */
export interface JudgingOptions extends WordListOptions {
  readonly threshold: number;
}

export interface ArticlesOptions extends JudgingOptions {
  readonly explain?: boolean;
  readonly format?: FormatName;
  readonly textField: string;
  readonly compress?: 'gzip';
}

export const JUDGING_OPTIONS: OptionSpecs<JudgingOptions> = {
  threshold: {
    value: 'PERCENT',
    help: 'an article with more than this share of misspelled words is bad',
    expected: 'a percentage from 0 to 100, with at most four decimals',
    read: readPercentage,
    default: DEFAULT_THRESHOLD,
  },
  words: {
    ...oneOf(WORD_RULES),
    help: 'natural ignores case and the punctuation around a word; exact compares tokens byte for byte',
    default: 'natural',
  },
  lexicon: {
    ...anyText('en|FILE'),
    help: 'also count a word as misspelled if this list of correct words lacks it',
    isLocation: (value) => value !== ENGLISH,
  },
  encoding: { ...anyText('NAME'), help: "the input's encoding, such as windows-1251 (default: detected)" },
};

export const ARTICLES_OPTIONS: OptionSpecs<ArticlesOptions> = {
  ...JUDGING_OPTIONS,
  explain: { ...onOrOff, help: "write each bad article's counts and first misspellings to BAD_DIR/_why" },
  format: { ...oneOf(ARTICLE_FORMATS), help: "the articles' format (default: detected)" },
  textField: {
    ...anyText('NAME'),
    help: 'the JSON field or CSV column that holds the text',
    default: 'text',
  },
  compress: { ...oneOf(['gzip']), help: 'write part-NNNNN.gz' },
};

function readPercentage(given: unknown): number | undefined {
  const digits = isScalar(given) ? /^(\d{1,3}(\.\d{1,4})?|\.\d{1,4})%?$/.exec(String(given))?.[1] : undefined;
  return digits !== undefined && Number(digits) <= 100 ? Number(digits) : undefined;
}
