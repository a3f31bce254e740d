import type { WordCounts } from '../../spelling/tally';

/** Adds up the tasks' commonest words in bounded memory, and keeps track of how far short a count can be. */
export class CommonestWords {
  private counts = new Map<string, number>();
  private undercount = 0;

  constructor(private readonly capacity = 100_000) {}

  add({ counts, undercount }: WordCounts): void {
    this.undercount += undercount;
    for (const [word, count] of counts) this.counts.set(word, (this.counts.get(word) ?? 0) + count);
    if (this.counts.size <= this.capacity) return;
    const ranked = this.ranked();
    const keep = Math.floor(this.capacity / 2);
    this.undercount += ranked[keep]![1];
    this.counts = new Map(ranked.slice(0, keep));
  }

  top(limit: number): WordCounts {
    return { counts: this.ranked().slice(0, limit), undercount: this.undercount };
  }

  private ranked(): [string, number][] {
    return [...this.counts].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
  }
}
