import type { Job, Summary } from '../engine/job';
import { anyText, onOrOff, type OptionSpecs } from '../engine/options';
import { Context } from './context';
import type { Dataset } from './dataset';
import { Graph } from './run/graph';
import { type Arguments, executing } from './run/graph-job';
import { type Output, saved, tallied, type Tally } from './run/outputs';
import { signatureOf } from './run/prepare';
import type { GraphTypes } from './run/types';

export interface DatasetOptions {
  readonly encoding?: string;
  readonly debug?: boolean;
}

/** The options that every dataset job has. */
export const DATASET_OPTIONS: OptionSpecs<DatasetOptions> = {
  encoding: { ...anyText('NAME'), help: "the input's encoding, such as windows-1251 (default: detected)" },
  debug: { ...onOrOff, help: 'draw the pipeline, with the count and first rows of each step' },
};

export type DatasetJob<Options extends object, Details extends object> = Job<GraphTypes<Options, Details>>;

type Outputs<Totals> = { readonly [Name in keyof Totals]: Output<Totals[Name]> };

export interface DatasetJobSpec<Options extends object, Totals, Details extends object> extends Omit<
  DatasetJob<Options, Details>,
  'prepare' | 'planStage' | 'runTask' | 'summariser'
> {
  /** Describes the work, with `save` and `tally`. Every worker calls it. */
  pipeline(sc: Context, given: Arguments<Options>): Outputs<Totals> | Promise<Outputs<Totals>>;
  summarise(totals: Totals, given: Arguments<Options>): Summary<Details>;
  /** Stands for code that can change between two attempts at a run. */
  version?(given: Arguments<Options>): string;
}

/** Makes a pipeline into a job for the engine, to run on threads or on Lambda. */
export function datasetJob<Options extends DatasetOptions, Totals, Details extends object>(
  spec: DatasetJobSpec<Options, Totals, Details>,
): DatasetJob<Options, Details> {
  return {
    ...spec,
    ...executing<Options, Details>(async (given) => {
      const sc = describingContext(given.options.encoding);
      const outputs = Object.entries<Output>(await spec.pipeline(sc, given));
      const graph = new Graph(outputs.map(([, output]) => output));
      return {
        graph,
        signature: signatureOf(graph, spec.version?.(given)),
        debug: given.options.debug,
        summarise: (totals) =>
          spec.summarise(Object.fromEntries(outputs.map(([name], n) => [name, totals[n]])) as Totals, given),
      };
    }),
    describe: (report) => [...(report.drawing ? [...report.drawing, ''] : []), ...spec.describe(report)],
  };
}

/** A context that refuses actions. `encoding` is for the files whose step names none. */
export function describingContext(encoding?: string): Context {
  const sc = new Context();
  sc.pipeline.allowsActions = false;
  sc.pipeline.encoding = encoding;
  return sc;
}

/** Part files in a folder. Its total is the number of rows. */
export function save(dataset: Dataset<unknown>, folder: string): Output<number> {
  return saved(dataset.step, folder);
}

export function tally<T, Total>(dataset: Dataset<T>, how: Tally<T, Total>): Output<Total> {
  return tallied(dataset.step, how);
}
