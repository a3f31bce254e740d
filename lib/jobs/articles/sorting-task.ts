import type { Slice } from '../../engine/chunks';
import { partName } from '../../engine/layout';
import type { Task } from '../../engine/task';
import type { Article, ArticleFormat } from '../../formats/articles/article';
import { formatOf, recordsOf } from '../../formats/articles/formats';
import type { Span } from '../../formats/lines';
import { Outcome } from '../../spelling/kernel-module';
import type { Drain, Sorter } from '../../spelling/sorter';
import { child } from '../../storage/locations';
import type { Writer } from '../../storage/store';
import { Evidence } from './evidence';
import type { ArticlesResult, ArticlesTypes } from './types';

/** How many of its commonest misspellings a task passes on. */
const WORDS_PER_TASK = 500;

/** Streams one chunk of articles into a good part and a bad part. */
export class SortingTask {
  private readonly format: ArticleFormat;
  private readonly evidence: Evidence;
  /** The records that were read here, rather than by the kernel. */
  private records = 0;
  private rejected = 0;

  constructor(
    private readonly task: Task<ArticlesTypes>,
    private readonly sorter: Sorter,
  ) {
    this.format = formatOf(task.run.plan.setup.layout);
    this.evidence = new Evidence(task, sorter.scorer);
  }

  async run(): Promise<ArticlesResult> {
    const { task, sorter } = this;
    const { options, outputs } = task.run.plan;
    const [good, bad] = [await this.openPart(outputs[0]!), await this.openPart(outputs[1]!)];
    const drain: Drain = (isBad, bytes) => (isBad ? bad : good).write(bytes);

    sorter.start(options.threshold);
    sorter.pauseAfter(this.evidence.wanted);
    for (const slice of task.plan.slices) await this.sortSlice(slice, drain);
    await sorter.drain(drain);
    await good.finish();
    await bad.finish();

    const { records, good: kept, bad: dropped, empty, ...tally } = sorter.tally(WORDS_PER_TASK);
    const counts = { good: kept, bad: dropped, empty, rejected: this.rejected };
    return { records: records + this.records, counts, ...tally, samples: this.evidence.samples };
  }

  private async sortSlice(slice: Slice, drain: Drain): Promise<void> {
    const { task, sorter, format, evidence } = this;
    const { location } = task.sourceOf(slice);
    const syntax = task.run.plan.setup.layout.format;
    if (syntax === 'lines' || syntax === 'jsonl') {
      for await (const block of task.lineBlocks(slice, () => sorter.inbox)) {
        await sorter.makeRoom(block.bytes.length + format.ending.length, drain);
        sorter.sortLines(block, syntax, (line, outcome) => {
          if (outcome === Outcome.irregular) this.sortRecord(line, location);
          else this.examine(format.parse(line.bytes) as Article, outcome, location, line.offset);
        });
        await evidence.flush();
      }
    } else {
      for await (const batch of recordsOf(task.lineBlocks(slice), format, location)) {
        await sorter.makeRoom(
          batch.reduce((size, { bytes }) => size + bytes.length + format.ending.length, 0),
          drain,
        );
        for (const record of batch) this.sortRecord(record, location);
        await evidence.flush();
      }
    }
  }

  private sortRecord({ bytes, offset }: Span, source: string): void {
    const parsed = this.format.parse(bytes);
    if (!parsed) return;
    this.records++;
    if ('reason' in parsed) {
      this.rejected++;
      this.task.reject({ source, offset, ...parsed });
      return;
    }
    const outcome = this.sorter.sortRecord(parsed.text, parsed.record, this.format.ending);
    if (outcome & this.evidence.wanted) this.examine(parsed, outcome, source, offset);
  }

  private examine(article: Article, outcome: Outcome, source: string, offset: number): void {
    this.evidence.add(article, outcome === Outcome.bad ? 'bad' : 'good', source, offset);
    this.sorter.pauseAfter(this.evidence.wanted);
  }

  private async openPart(folder: string): Promise<Writer> {
    const { task } = this;
    const location = child(folder, partName(task.index));
    const part = task.run.plan.options.compress
      ? new (await import('../../formats/gzip')).GzipWriter(task.createPart(`${location}.gz`))
      : task.createPart(location);
    await part.write(Buffer.from(this.format.preamble));
    return part;
  }
}
