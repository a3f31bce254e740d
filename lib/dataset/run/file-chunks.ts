import { cutIntoChunks, type Slice } from '../../engine/chunks';
import type { StagePlan } from '../../engine/job';
import type { Plan } from '../../engine/plan';
import type { Run } from '../../engine/run';
import type { Task } from '../../engine/task';
import { readLineBlocks, type Span } from '../../formats/lines';
import { LIMITS } from '../../limits';
import { type Outcome, type QuoteScan, scanQuotes } from '../sources/csv-boundaries';
import type { Step } from '../step';
import type { Graph } from './graph';
import type { GraphTypes, ScanResult, ScanWork } from './types';

// How a pipeline's files are cut into tasks. A CSV file of several chunks gets a first, cheap stage that
// finds where its records start, and its chunks are then moved to those places.

/** Each root of a stage may have an equal part of the stage's tasks. */
export function taskAllowance(graph: Graph, depth: number): number {
  return Math.max(Math.floor(LIMITS.tasksPerStage / graph.rootsAt(depth).length), 1);
}

/** Undefined if no file needs it. */
export function planScan(graph: Graph, plan: Plan<GraphTypes>): StagePlan<ScanWork> | undefined {
  const isCutCsv = ({ source, start, end }: Slice): boolean => {
    const file = plan.sources[source]!;
    return plan.setup.files[source]!.delimiter !== undefined && (start > file.start || end < file.size);
  };
  const tasks = graph.steps
    .flatMap((step) => (step.kind === 'files' ? evenChunks(graph, plan, step) : []))
    .map((slices) => ({ slices: [], work: { scan: slices.filter(isCutCsv) } }))
    .filter(({ work }) => work.scan.length > 0);
  return tasks.length > 0 ? { name: 'finding records', tasks, isLast: false } : undefined;
}

export async function runScan(task: Task<GraphTypes>, { scan }: ScanWork): Promise<ScanResult> {
  // Not through the task, whose audit would count these lines, and any damage in them, a second time.
  async function* blocksOf(slice: Slice): AsyncIterable<Span> {
    for await (const block of readLineBlocks(task.run.store, task.sourceOf(slice), slice)) {
      yield block;
      await task.checkpoint();
    }
  }
  const scans: QuoteScan[] = [];
  for (const slice of scan) {
    const rest = { ...slice, start: slice.end, end: task.sourceOf(slice).size };
    const { delimiter } = task.run.plan.setup.files[slice.source]!;
    scans.push(await scanQuotes(blocksOf(slice), () => blocksOf(rest), delimiter!));
  }
  return { scans };
}

/** The chunks of a step's files, each holding whole records. There is always one. */
export async function chunksOf(graph: Graph, run: Run<GraphTypes>, step: Step): Promise<Slice[][]> {
  const chunks = evenChunks(graph, run.plan, step);
  if (!planScan(graph, run.plan)) return chunks;
  const moved = await movedSlices(run);
  return chunks
    .map((slices) => slices.flatMap((slice) => moved.get(nameOf(slice)) ?? slice))
    .filter((slices) => slices.length > 0);
}

function evenChunks(graph: Graph, { sources, setup, chunkSize }: Plan<GraphTypes>, { id }: Step): Slice[][] {
  const own = [...sources.keys()].filter((source) => setup.files[source]!.step === id);
  return cutIntoChunks(sources, chunkSize, own, taskAllowance(graph, 0));
}

/** What each scanned slice becomes: from its first record to the next slice's, or nothing if none starts in it. */
async function movedSlices(run: Run<GraphTypes>): Promise<Map<string, Slice[]>> {
  const { tasks } = await run.stage(0);
  const moved = new Map<string, Slice[]>();
  let open: { source: number; start: number; end: number } | undefined;
  let isInQuotes = false;
  for await (const { task, result } of run.records(0)) {
    for (const [n, slice] of (tasks[task]!.work as ScanWork).scan.entries()) {
      const { source } = slice;
      const { ifInside, ifOutside } = (result as ScanResult).scans[n]!;
      const previous = open?.source === source ? open : undefined;
      const { firstRecord, endsInQuotes }: Outcome = previous && isInQuotes ? ifInside : ifOutside;
      const end = run.plan.sources[source]!.size;
      isInQuotes = endsInQuotes;
      if (firstRecord === undefined || firstRecord === end) moved.set(nameOf(slice), []);
      else {
        if (previous) previous.end = firstRecord;
        open = { source, start: firstRecord, end };
        moved.set(nameOf(slice), [open]);
      }
    }
  }
  return moved;
}

function nameOf({ source, start }: Slice): string {
  return `${source}:${start}`;
}
