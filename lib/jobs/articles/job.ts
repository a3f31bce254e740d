import { cutIntoChunks } from '../../engine/chunks';
import type { Job } from '../../engine/job';
import { findArticles } from '../../formats/articles/find-articles';
import { readWordLists } from '../../spelling/read-word-lists';
import { describeArticlesRun } from './describe';
import { ARTICLES_OPTIONS } from './options';
import { sharedFilesOf, withSorter } from './shared-lists';
import { SortingTask } from './sorting-task';
import { ArticlesSummariser } from './summariser';
import type { ArticlesTypes } from './types';

/** Articles with too many misspelled words go to one folder, and the rest to another. */
export const articles: Job<ArticlesTypes> = {
  name: 'articles',
  description: 'Sort articles into good and bad by their share of misspelled words.',
  inputs: {
    DICT: 'misspellings and their corrections, one entry a line',
    ARTICLES: 'a file, folder or glob of id|text lines, JSON Lines, CSV or WET; plain, gzip or zstd',
  },
  outputs: {
    GOOD_DIR: 'the folder for good articles and the report',
    BAD_DIR: 'the folder for bad articles',
  },
  options: ARTICLES_OPTIONS,

  async prepare({ inputs: [dictionary, corpus], options }, store) {
    const { sources, layout, notes } = await findArticles(store, corpus!, options);
    const words = await readWordLists(store, dictionary!, options);
    return {
      sources,
      setup: { layout, warnings: words.warnings },
      sharedFiles: sharedFilesOf(words),
      notes: [...words.notes, ...notes],
    };
  },

  async planStage({ plan }) {
    const tasks = cutIntoChunks(plan.sources, plan.chunkSize).map((slices) => ({ slices }));
    return { name: 'sorting', tasks, isLast: true };
  },

  runTask: (task) => withSorter(task.run, (sorter) => new SortingTask(task, sorter).run()),
  summariser: (run) => new ArticlesSummariser(run),
  describe: describeArticlesRun,
  renderPage: async (report) => (await import('../../report/articles-page')).renderArticlesPage(report),
};
