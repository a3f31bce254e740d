import { REPORT_HTML } from '../../engine/layout';
import type { Report } from '../../engine/report';
import type { ArticlesDetails } from '../../report/articles-report';
import { child } from '../../storage/locations';
import { formatBytes, formatCount, plural } from '../../units';

export function describeArticlesRun({
  counts,
  outputs,
  bytes,
  timings,
  threshold,
}: Report<ArticlesDetails>): string[] {
  const { good, bad, empty, rejected } = counts;
  const total = good + bad + empty + rejected;
  const row = (count: number, what: string): string =>
    `  ${formatCount(count).padStart(formatCount(total).length)} ${what}`;
  return [
    `Sorted ${plural(total, 'article')} (${formatBytes(bytes)}) in ${timings.seconds.toFixed(2)} s; bad means over ${threshold}% misspelled.`,
    row(good, `good      ${outputs[0]}`),
    row(bad, `bad       ${outputs[1]}`),
    ...(empty > 0 ? [row(empty, 'empty')] : []),
    ...(rejected > 0 ? [row(rejected, 'rejected')] : []),
    `Report: ${child(outputs[0]!, REPORT_HTML)}`,
  ];
}
