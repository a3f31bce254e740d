import type { Job, RunRequest, Summariser, Summary } from '../../engine/job';
import { REJECTED_FOLDER } from '../../engine/layout';
import type { Plan } from '../../engine/plan';
import type { Run } from '../../engine/run';
import { InputError } from '../../errors';
import { child } from '../../storage/locations';
import { formatCount } from '../../units';
import { drawPipeline } from '../debug/draw';
import { TraceLog } from '../debug/trace';
import { runScan } from './file-chunks';
import type { Graph } from './graph';
import { PartitionTask, type Watching } from './partition';
import { prepareFiles } from './prepare';
import { planStage } from './stages';
import type { GraphTypes } from './types';

/** Below this, a few bad records in a small file say little about what kind of file it is. */
const TELLING_REJECTIONS = 100;

export type Arguments<Options> = Pick<RunRequest<Options>, 'inputs' | 'outputs' | 'options'>;

/** A graph, as built for one run. */
export interface Built<Details> extends Watching {
  readonly graph: Graph;
  readonly signature: string;
  /** Draw rows as JSON. */
  readonly json?: boolean;
  /** Is given the total of each of the graph's outputs. */
  summarise(totals: unknown[]): Summary<Details>;
}

type Execution<T extends GraphTypes> = Pick<Job<T>, 'prepare' | 'planStage' | 'runTask' | 'summariser'>;

/** The working half of a job that runs a graph. Functions are never stored: whoever opens the run builds it anew. */
export function executing<Options extends object, Details extends object>(
  build: (given: Arguments<Options>) => Promise<Built<Details>>,
): Execution<GraphTypes<Options, Details>> {
  type ThisRun = Run<GraphTypes<Options, Details>>;
  const builds = new WeakMap<ThisRun, Promise<Built<Details>>>();

  async function rebuild({ plan }: ThisRun): Promise<Built<Details>> {
    const built = await build(plan);
    if (built.signature === plan.setup.signature) return built;
    throw new InputError(
      'The pipeline is no longer the one that was planned: its code or its data changed during the run, or it ' +
        'describes something different each time it is called. Start the run again.',
    );
  }
  function builtFor(run: ThisRun): Promise<Built<Details>> {
    if (!builds.has(run)) builds.set(run, rebuild(run));
    return builds.get(run)!;
  }

  return {
    async prepare(request, store) {
      const { graph, signature } = await build(request);
      return prepareFiles(graph, store, signature);
    },
    planStage: async (run, stage) => planStage((await builtFor(run)).graph, run, stage),
    async runTask(task) {
      const work = task.plan.work!;
      if ('scan' in work) return runScan(task, work);
      const built = await builtFor(task.run);
      return new PartitionTask(built.graph, task, work, built).run();
    },
    summariser: (run) => summariser(run.plan, builtFor(run)),
  };
}

function summariser<Details extends object>(
  plan: Plan<GraphTypes>,
  building: Promise<Built<Details>>,
): Summariser<GraphTypes['result'], GraphTypes<object, Details>['details']> {
  building.catch(() => undefined); // It is reported by `finish`.
  const totals: unknown[][] = [];
  const traces = new TraceLog();
  const read = new Map<number, { rows: number; rejected: number }>();
  return {
    add({ result, rejections }) {
      if ('scans' in result) return;
      for (const [output, total] of result.totals) (totals[output] ??= []).push(total);
      for (const trace of result.traces) traces.add(trace);
      const { rows = 0, rejected = 0 } = read.get(result.root) ?? {};
      read.set(result.root, {
        rows: rows + result.rows,
        rejected: Object.values(rejections).reduce((a, b) => a + b, rejected),
      });
    },
    async finish() {
      const built = await building;
      const { graph, debug, json } = built;
      for (const [id, { rows, rejected }] of read) {
        const step = graph.step(id);
        if (step.kind !== 'files' || rejected <= rows || (rows > 0 && rejected < TELLING_REJECTIONS))
          continue;
        throw new InputError(
          `${step.path} looks like the wrong kind of file: ${formatCount(rejected)} of its ${formatCount(rows + rejected)} ` +
            `records cannot be used. The reasons are in ${child(plan.outputs.at(-1)!, REJECTED_FOLDER)}.`,
        );
      }
      const summary = built.summarise(
        graph.outputs.map((output, n) => totals[n]!.reduce((a, b) => output.merge(a, b))),
      );
      return {
        ...summary,
        details: { ...summary.details, ...(debug && { drawing: drawPipeline(graph, traces, json) }) },
      };
    },
  };
}
