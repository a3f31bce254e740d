import type { Context } from '../../dataset/context';
import type { Dataset } from '../../dataset/dataset';
import { checkCount, checkOptions } from '../../dataset/options';
import type { FileOptions } from '../../dataset/sources/file-format';
import { bookFiles } from './book-files';
import { type Section, sectionsOf } from './sections';
import { commonest, countsOf, type WordCount } from './words';

export const DEFAULT_TOP = 10;

export interface ChapterSummary {
  readonly title: string;
  readonly words: number;
  readonly top: readonly WordCount[];
}

export function readBook(
  sc: Context,
  path: string,
  options: FileOptions = {},
): Dataset<[location: string, text: string]> {
  return sc.read('readBook', path, bookFiles, checkOptions('readBook', options, ['encoding']));
}

export function splitIntoSections(
  books: Dataset<readonly [location: string, text: string]>,
): Dataset<Section> {
  return books.flatMap(findSections);
}

/** Each word of the book, with its count. */
export function countWords(sections: Dataset<Section>): Dataset<[word: string, count: number]> {
  return sections.flatMap(countInSection).reduceByKey(addCounts);
}

/** In the book's order. */
export function summariseChapters(
  sections: Dataset<Section>,
  options: { readonly top?: number } = {},
): Dataset<ChapterSummary> {
  const limit = checkCount('top', checkOptions('summariseChapters', options, ['top']).top ?? DEFAULT_TOP);
  function summariseChapter({ title, text }: Section): ChapterSummary[] {
    if (title === null) return [];
    const counts = Array.from(countsOf(text), ([word, count]) => ({ word, count }));
    return [
      { title, words: counts.reduce((sum, { count }) => sum + count, 0), top: commonest(counts, limit) },
    ];
  }
  summariseChapter.doc = `Counts a chapter's words, and finds its ${limit} commonest.`;
  return sections.flatMap(summariseChapter);
}

function findSections([, book]: readonly [string, string]): Section[] {
  return sectionsOf(book);
}
findSections.doc =
  "Drops the markup and Gutenberg's header and licence, and cuts at each heading that names a chapter.";

function countInSection({ text }: Section): Iterable<[string, number]> {
  return countsOf(text);
}
countInSection.doc =
  'Splits at dashes and punctuation, keeping inner apostrophes and hyphens, and counts in lower case.';

function addCounts(a: number, b: number): number {
  return a + b;
}
