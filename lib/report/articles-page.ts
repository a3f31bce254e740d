import type { Report } from '../engine/report';
import { baseName } from '../storage/locations';
import { formatCount, formatShare, plural } from '../units';
import type { ArticlesDetails, Sample } from './articles-report';
import { type Content, html, type Html } from './html';
import { barChart, figures, folded, renderPage, section } from './page';
import { SLIDER_SCRIPT, thresholdSlider } from './threshold-slider';

const MISSPELLINGS_IN_VIEW = 10;

export function renderArticlesPage(report: Report<ArticlesDetails>): string {
  const { counts, histogram, threshold, samples, inputs } = report;
  const sections = [
    figures([
      { label: 'Good', count: counts.good, tone: 'good' },
      { label: 'Bad', count: counts.bad, tone: 'bad' },
      { label: 'Empty', count: counts.empty },
      { label: 'Rejected', count: counts.rejected },
    ]),
    section('Choose a threshold', thresholdSlider(histogram, threshold)),
    commonestMisspellings(report),
    samples.length > 0 && section('Samples', samples.map(sample)),
  ];
  return renderPage(`Articles in ${baseName(inputs[1] ?? '')}`, report, sections, SLIDER_SCRIPT);
}

function commonestMisspellings({
  misspellings,
  misspellingsUndercount,
  misspelled,
  words,
}: ArticlesDetails): Html {
  const rows = misspellings.map(({ word, count, corrections }) => ({
    label: html`<bdi>${word}</bdi> ${corrections.length > 0 && html`<span class="faint">→ ${corrections.join(', ')}</span>`}`,
    count,
  }));
  const more = rows.slice(MISSPELLINGS_IN_VIEW);
  const caveat =
    misspellingsUndercount > 0 && ` A count may be short by up to ${formatCount(misspellingsUndercount)}.`;
  return section(
    'Commonest misspellings',
    html`<p class="faint">${formatCount(misspelled)} of ${plural(words, 'word')} (${formatShare(misspelled, words)}) are misspelled.${caveat}</p>`,
    barChart(rows.slice(0, MISSPELLINGS_IN_VIEW)),
    more.length > 0 && folded(`${more.length} more`, barChart(more, rows[0]!.count)),
  );
}

function sample({ verdict, id, offset, words, misspelled, excerpt, marks }: Sample): Html {
  const pieces = marks.map(([start, end], n): Content => [
    excerpt.slice(marks[n - 1]?.[1] ?? 0, start),
    html`<mark>${excerpt.slice(start, end)}</mark>`,
  ]);
  const name = id ?? `at byte ${formatCount(offset)}`;
  const share = `${formatCount(misspelled)} of ${plural(words, 'word')}, ${formatShare(misspelled, words)}`;
  return html`<figure class="sample ${verdict}">
    <figcaption><strong>${verdict}</strong> <span class="faint"><bdi>${name}</bdi> · ${share}</span></figcaption>
    <blockquote dir="auto">${pieces}${excerpt.slice(marks.at(-1)?.[1] ?? 0)}</blockquote>
  </figure>`;
}
