import { DATASET_OPTIONS, datasetJob, type DatasetOptions, tally } from '../../dataset/dataset-job';
import { positiveInteger } from '../../engine/options';
import {
  type BookTotals,
  countBook,
  describeBook,
  listChapters,
  renderBookPage,
  summariseBook,
  WORDS_JSON,
  type WordsDetails,
} from './report';
import { countWords, DEFAULT_TOP, readBook, splitIntoSections, summariseChapters } from './steps';

export interface WordsOptions extends DatasetOptions {
  readonly top: number;
}

/** Counts a book's words, in all and by chapter. */
export const words = datasetJob<WordsOptions, BookTotals, WordsDetails>({
  name: 'words',
  description: "Find a book's commonest words, and those of each chapter.",
  inputs: { BOOK: 'a Project Gutenberg book, as HTML or plain text' },
  outputs: { OUT_DIR: `the folder for ${WORDS_JSON} and the report` },
  options: {
    top: { ...positiveInteger, help: 'how many of the commonest words to list', default: DEFAULT_TOP },
    ...DATASET_OPTIONS,
  },
  summaryFiles: [WORDS_JSON],

  pipeline(sc, { inputs: [path], options: { top } }) {
    const sections = splitIntoSections(readBook(sc, path!));
    return {
      book: tally(countWords(sections), countBook(top)),
      chapters: tally(summariseChapters(sections, { top }), listChapters),
    };
  },
  summarise: (totals, { options }) => summariseBook(totals, options.top),
  describe: describeBook,
  renderPage: async (report) => renderBookPage(report),
});
