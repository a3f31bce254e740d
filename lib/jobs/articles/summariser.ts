import { unsound } from '../../engine/audit';
import type { Summariser, Summary } from '../../engine/job';
import { REJECTED_FOLDER } from '../../engine/layout';
import type { Run } from '../../engine/run';
import type { TaskRecord } from '../../engine/task';
import { InputError } from '../../errors';
import { shortened } from '../../printable';
import type { ArticlesDetails, Sample } from '../../report/articles-report';
import { child } from '../../storage/locations';
import { formatCount } from '../../units';
import { CommonestWords } from './commonest-words';
import { LONGEST_SHOWN_WORD, SAMPLES } from './evidence';
import { lookUpCorrections } from './shared-lists';
import type { ArticlesResult, ArticlesTypes } from './types';

const REPORTED_WORDS = 50;
const REPORTED_CORRECTIONS = 5;

export class ArticlesSummariser implements Summariser<ArticlesResult, ArticlesDetails> {
  private readonly counts = { good: 0, bad: 0, empty: 0, rejected: 0 };
  private readonly totals = { records: 0, words: 0, misspelled: 0 };
  private readonly histogram: number[] = [];
  private readonly commonest = new CommonestWords();
  private readonly samples = { bad: [] as Sample[], good: [] as Sample[] };
  private readonly reasons = new Set<string>();

  constructor(private readonly run: Run<ArticlesTypes>) {}

  add({ task, result, rejections }: TaskRecord<ArticlesResult>): void {
    const { good, bad, empty, rejected } = result.counts;
    const sorted = good + bad + empty + rejected;
    if (result.records !== sorted)
      throw unsound(`task ${task} read ${result.records} records but accounts for ${sorted}`);

    for (const name of ['good', 'bad', 'empty', 'rejected'] as const)
      this.counts[name] += result.counts[name];
    for (const name of ['records', 'words', 'misspelled'] as const) this.totals[name] += result[name];
    result.histogram.forEach(
      (count, percent) => (this.histogram[percent] = (this.histogram[percent] ?? 0) + count),
    );
    this.commonest.add(result.commonest);
    for (const reason of Object.keys(rejections)) this.reasons.add(reason);
    for (const sample of result.samples) {
      if (this.samples[sample.verdict].length < SAMPLES) this.samples[sample.verdict].push(sample);
    }
  }

  async finish(): Promise<Summary<ArticlesDetails>> {
    const { options, setup } = this.run.plan;
    const { records, words, misspelled } = this.totals;
    if (this.counts.rejected > records / 2) throw this.wrongKindOfFile();

    const { counts: commonest, undercount } = this.commonest.top(REPORTED_WORDS);
    const corrections = await lookUpCorrections(
      this.run,
      commonest.map(([word]) => word),
    );
    const shown = (word: string): string => shortened(word, LONGEST_SHOWN_WORD);
    return {
      warnings: setup.warnings,
      details: {
        counts: this.counts,
        format: setup.layout.format,
        threshold: options.threshold,
        words,
        misspelled,
        histogram: this.histogram,
        misspellings: commonest.map(([word, count]) => ({
          word: shown(word),
          count,
          corrections: (corrections.get(word) ?? []).slice(0, REPORTED_CORRECTIONS).map(shown),
        })),
        misspellingsUndercount: undercount,
        samples: [...this.samples.bad, ...this.samples.good],
      },
    };
  }

  private wrongKindOfFile(): InputError {
    const { inputs, outputs } = this.run.plan;
    return new InputError(
      `${inputs[1]} looks like the wrong kind of file: ${formatCount(this.counts.rejected)} of its ` +
        `${formatCount(this.totals.records)} records were rejected (${[...this.reasons].join('; ')}). ` +
        `See ${child(outputs[1]!, REJECTED_FOLDER)}, and check --format and --text-field.`,
    );
  }
}
