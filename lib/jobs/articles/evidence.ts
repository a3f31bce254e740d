import { partName, WHY_FOLDER } from '../../engine/layout';
import type { Task } from '../../engine/task';
import type { Article } from '../../formats/articles/article';
import { shortened } from '../../printable';
import type { Sample } from '../../report/articles-report';
import { Outcome } from '../../spelling/kernel-module';
import type { Scorer } from '../../spelling/scorer';
import { FORMAT_VERSION } from '../../storage/documents';
import { child } from '../../storage/locations';
import type { Writer } from '../../storage/store';
import type { ArticlesTypes } from './types';

/** How many samples the report shows of each verdict. */
export const SAMPLES = 5;
export const LONGEST_SHOWN_WORD = 100;
const LONGEST_SHOWN_ID = 200;
const MISSPELLINGS_PER_ARTICLE = 10;
const EXCERPT_LENGTH = 400;
const EXCERPT_LEAD_IN = 120;

/** Shows why articles were judged as they were: samples for the report, and with `--explain` a part of `_why/`. */
export class Evidence {
  readonly samples: Sample[] = [];
  private readonly samplesLeft: { good: number; bad: number };
  private readonly why: Writer | undefined;
  private whyLines = '';

  constructor(
    task: Task<ArticlesTypes>,
    private readonly scorer: Scorer,
  ) {
    const { options, outputs } = task.run.plan;
    // The first task usually finds all that the report shows, so the others look only for one of each.
    const samples = task.index === 0 ? SAMPLES : 1;
    this.samplesLeft = { good: samples, bad: samples };
    if (options.explain) this.why = task.createPart(child(outputs[1]!, WHY_FOLDER, partName(task.index)));
  }

  /** The outcomes of the articles that it would like to be given. */
  get wanted(): number {
    return (
      (this.why || this.samplesLeft.bad > 0 ? Outcome.bad : 0) |
      (this.samplesLeft.good > 0 ? Outcome.flawed : 0)
    );
  }

  add(article: Article, verdict: 'good' | 'bad', source: string, offset: number): void {
    const { id } = article;
    const text = article.text.toString();
    const score = this.scorer.score(article.text);
    if (this.why && verdict === 'bad') {
      const first = this.scorer.misspellings(text, MISSPELLINGS_PER_ARTICLE);
      const misspellings = first.map(({ word }) => shortened(word, LONGEST_SHOWN_WORD));
      this.whyLines += `${JSON.stringify({ formatVersion: FORMAT_VERSION, id, source, offset, ...score, misspellings })}\n`;
    }
    if (this.samplesLeft[verdict]-- > 0) {
      this.samples.push({
        verdict,
        id: id && shortened(id, LONGEST_SHOWN_ID),
        source,
        offset,
        ...score,
        ...this.excerptOf(text),
      });
    }
  }

  async flush(): Promise<void> {
    if (this.whyLines === '') return;
    await this.why?.write(Buffer.from(this.whyLines));
    this.whyLines = '';
  }

  private excerptOf(text: string): Pick<Sample, 'excerpt' | 'marks'> {
    const first = this.scorer.misspellings(text, 1)[0]?.start ?? 0;
    const leadIn = Math.max(first - EXCERPT_LEAD_IN, 0);
    // Cut at spaces where there are any, so that no word looks misspelled for having been cut.
    const start = leadIn === 0 ? 0 : leadIn + (text.slice(leadIn, first).search(/\s/) + 1 || first - leadIn);
    const stretch = text.slice(start, start + EXCERPT_LENGTH);
    const isCut = start + stretch.length < text.length;
    const body = isCut ? stretch.replace(/(?<=\S)\s+\S*$|[\uD800-\uDBFF]$/, '') : stretch;
    const prefix = start > 0 ? '… ' : '';
    return {
      excerpt: `${prefix}${body}${isCut ? ' …' : ''}`,
      marks: this.scorer
        .misspellings(body)
        .map((word) => [prefix.length + word.start, prefix.length + word.end]),
    };
  }
}
