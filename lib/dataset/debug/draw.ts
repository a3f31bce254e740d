import { printable } from '../../printable';
import { formatCount } from '../../units';
import type { Graph } from '../run/graph';
import type { Step } from '../step';
import { docsOf } from './docs';
import { type Row, Lanes } from './lanes';
import { tableOf } from './table';
import type { TraceLog } from './trace';
import { cutTo, padTo, widthOf } from './width';

const NOTE_WIDTH = 80;
const CELL_WIDTH = 36;
const DOC_LINES = 12;
const GUTTER = 3;

/** The pipeline from top to bottom: a box for each step, and beside it what the step gave. */
export function drawPipeline(graph: Graph, traces: TraceLog, json = false): string[] {
  const lanes = new Lanes();
  const rows = graph.steps.flatMap((step): Row[] =>
    lanes.draw(step, graph.consumersOf(step).length, [...rowNotes(step, traces, json), ...docNotes(step)]),
  );
  const width = Math.max(...rows.map(({ picture }) => widthOf(picture))) + GUTTER;
  const lines = rows.map(({ picture, note = '' }) =>
    (padTo(picture, width) + cutTo(note, NOTE_WIDTH)).trimEnd(),
  );
  return lines.slice(0, lines.findLastIndex((line) => line !== '') + 1);
}

function rowNotes(step: Step, traces: TraceLog, json: boolean): string[] {
  const { rows, samples } = traces.of(step.id);
  const isOneColumn = samples.every(({ cells }) => cells.length === 1);
  return [
    `TOTAL ROWS ${rows}`,
    ...(json
      ? samples.map((sample) => sample.json)
      : tableOf(
          samples.map(({ cells }) => cells),
          isOneColumn ? NOTE_WIDTH : CELL_WIDTH,
        )),
    ...(rows > samples.length ? [`… and ${formatCount(rows - samples.length)} more`] : []),
  ];
}

function docNotes({ fn }: Step): string[] {
  const lines = docsOf(fn).flatMap((line) => wrapped(printable(line)));
  if (lines.length === 0) return [];
  return ['', 'DOCS', ...lines.slice(0, DOC_LINES), ...(lines.length > DOC_LINES ? ['…'] : [])];
}

function wrapped(line: string): string[] {
  const lines: string[] = [];
  for (const word of line.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(`${last} ${word}`) <= NOTE_WIDTH)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
