import type { Tally } from '../../dataset/run/outputs';
import type { Summary } from '../../engine/job';
import { REPORT_HTML } from '../../engine/layout';
import type { Report } from '../../engine/report';
import { html, type Html } from '../../report/html';
import { barChart, figures, folded, renderPage, section } from '../../report/page';
import { FORMAT_VERSION } from '../../storage/documents';
import { baseName, child } from '../../storage/locations';
import { formatCount, plural } from '../../units';
import type { ChapterSummary } from './steps';
import { commonest, type WordCount } from './words';

export const WORDS_JSON = 'words.json';

export interface BookTotals {
  readonly book: { words: number; top: WordCount[] };
  readonly chapters: ChapterSummary[];
}

export interface WordsDetails {
  readonly counts: { readonly words: number; readonly chapters: number };
  readonly words: number;
  readonly top: readonly WordCount[];
  readonly chapters: readonly ChapterSummary[];
}

export function countBook(limit: number): Tally<[string, number], BookTotals['book']> {
  return {
    start: () => ({ words: 0, top: [] }),
    add(book, [word, count]) {
      book.words += count;
      if (book.top.push({ word, count }) > 2 * limit + 100) book.top = commonest(book.top, limit);
    },
    merge: (a, b) => ({ words: a.words + b.words, top: commonest([...a.top, ...b.top], limit) }),
  };
}

export const listChapters: Tally<ChapterSummary, ChapterSummary[]> = {
  start: () => [],
  add: (chapters, chapter) => void chapters.push(chapter),
  merge: (a, b) => [...a, ...b],
};

export function summariseBook({ book, chapters }: BookTotals, limit: number): Summary<WordsDetails> {
  const found = { words: book.words, top: commonest(book.top, limit), chapters };
  return {
    details: { counts: { words: book.words, chapters: chapters.length }, ...found },
    files: { [WORDS_JSON]: `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...found }, null, 2)}\n` },
    notes:
      chapters.length > 0
        ? []
        : [
            'The book has no chapters: no heading names a Chapter, Letter, Prologue or Epilogue. Only its totals are given.',
          ],
  };
}

export function describeBook({ words, top, chapters, outputs }: Report<WordsDetails>): string[] {
  const inLine = (counts: readonly WordCount[]): string[] =>
    counts.length > 0 ? [`  ${counts.map(({ word, count }) => `${word} ${count}`).join(', ')}`] : [];
  return [
    ...chapters.flatMap((chapter) => [
      `${chapter.title}  (${plural(chapter.words, 'word')})`,
      ...inLine(chapter.top),
    ]),
    ...(chapters.length > 0 ? [''] : []),
    `The book has ${plural(words, 'word')} and ${plural(chapters.length, 'chapter')}.`,
    ...top.map(
      ({ word, count }) => `  ${formatCount(count).padStart(formatCount(top[0]!.count).length)}  ${word}`,
    ),
    `Counts: ${child(outputs[0]!, WORDS_JSON)}`,
    `Report: ${child(outputs[0]!, REPORT_HTML)}`,
  ];
}

export function renderBookPage(report: Report<WordsDetails>): string {
  const { words, top, chapters } = report;
  const chartOf = (counts: readonly WordCount[]): Html =>
    barChart(counts.map(({ word, count }) => ({ label: html`<bdi>${word}</bdi>`, count })));
  return renderPage(`Words in ${baseName(report.inputs[0] ?? '')}`, report, [
    figures([
      { label: 'Words', count: words },
      { label: 'Chapters', count: chapters.length },
    ]),
    section('Commonest words', chartOf(top)),
    chapters.length > 0 && [
      section(
        'Words in each chapter',
        barChart(chapters.map(({ title, words: count }) => ({ label: title, count }))),
      ),
      section(
        'Commonest words of each chapter',
        chapters.map((chapter) => folded(chapter.title, chartOf(chapter.top))),
      ),
    ],
  ]);
}
