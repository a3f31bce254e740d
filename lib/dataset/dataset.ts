import { UsageError } from '../errors';
import { toLocation } from '../storage/locations';
import * as actions from './actions';
import { checkCount, checkFunction, checkOptions, checkPath } from './options';
import type { Pipeline } from './pipeline';
import { saveParts } from './run/in-process';
import { sorting } from './shuffle/by-order';
import type { Shuffle } from './shuffle/shuffle';
import type { Operation, Step, StepFunction } from './step';
import * as narrow from './steps/narrow';
import * as wide from './steps/wide';
import { asPair, type Pair } from './values/kinds';
import { show } from './values/text';

/** No value has this type. Offering it makes TypeScript read `['math', 55]` as a pair and not as an array. */
type PairHint = readonly [PairHint, PairHint];
export type Row<T> = T | PairHint;

/**
 * Rows that are yet to be computed. A step returns a new dataset and does no work; an action runs the steps.
 * `partitions` asks for that many reduce tasks, where the bytes shuffled would otherwise decide.
 */
export class Dataset<T> {
  /** @internal */
  readonly pipeline: Pipeline;
  /** @internal */
  readonly step: Step;

  /** @internal */
  constructor(pipeline: Pipeline, step: Step) {
    this.pipeline = pipeline;
    this.step = step;
  }

  /** The name of its last step, as drawings, errors and `validate` have it. */
  get name(): string {
    return this.step.name;
  }

  map<U>(fn: (row: T) => Row<U>): Dataset<U> {
    return this.next('map', narrow.mapping(fn), fn);
  }

  flatMap<U>(fn: (row: T) => Iterable<Row<U>>): Dataset<U> {
    return this.next('flatMap', narrow.flatMapping(fn), fn);
  }

  filter<U extends T>(keeps: (row: T) => row is U): Dataset<U>;
  filter(keeps: (row: T) => unknown): Dataset<T>;
  filter(keeps: (row: T) => unknown): Dataset<T> {
    return this.next('filter', narrow.filtering(keeps), keeps);
  }

  /** Calls `fn` once for each partition, with all of its rows. */
  mapPartitions<U>(fn: (rows: T[]) => Iterable<Row<U>>): Dataset<U> {
    return this.next('mapPartitions', narrow.mappingPartitions(fn), fn);
  }

  keyBy<K>(keyOf: (row: T) => Row<K>): Dataset<[K, T]> {
    return this.next(
      'keyBy',
      narrow.mapping((row: T) => [keyOf(row), row]),
      keyOf,
    );
  }

  /** These rows and then the other's, repeats and all. */
  union<U>(other: Dataset<U>): Dataset<T | U> {
    return new Dataset(
      this.pipeline,
      this.pipeline.add('union', narrow.passingOn, this.besides('union', other)),
    );
  }

  distinct(partitions?: number): Dataset<T> {
    return this.next('distinct', shuffled(wide.deduplicating(), partitions));
  }

  /** Rows with equal keys keep their order. */
  sortBy(keyOf: (row: T) => unknown, ascending = true, partitions?: number): Dataset<T> {
    return this.next('sortBy', sorted(keyOf, ascending, partitions), keyOf);
  }

  // Steps on pairs

  keys<K>(this: Dataset<Pair<K>>): Dataset<K> {
    return this.next(
      'keys',
      narrow.mapping((row) => asPair(row)[0]),
    );
  }

  values<V>(this: Dataset<Pair<unknown, V>>): Dataset<V> {
    return this.next(
      'values',
      narrow.mapping((row) => asPair(row)[1]),
    );
  }

  mapValues<K, V, U>(this: Dataset<Pair<K, V>>, fn: (value: V) => Row<U>): Dataset<[K, U]> {
    return this.next('mapValues', narrow.mappingValues(fn), fn);
  }

  flatMapValues<K, V, U>(this: Dataset<Pair<K, V>>, fn: (value: V) => Iterable<Row<U>>): Dataset<[K, U]> {
    return this.next('flatMapValues', narrow.flatMappingValues(fn), fn);
  }

  /** `merge` must be associative. It sees a key's values in their order. */
  reduceByKey<K, V>(
    this: Dataset<Pair<K, V>>,
    merge: (a: V, b: V) => V,
    partitions?: number,
  ): Dataset<[K, V]> {
    return this.next('reduceByKey', shuffled(wide.reducing(merge), partitions), merge);
  }

  /** Each partition `add`s a key's values to a copy of `zero`, and `merge` joins the partitions' totals. */
  aggregateByKey<K, V, Total>(
    this: Dataset<Pair<K, V>>,
    zero: Row<Total>,
    add: (total: Total, value: V) => Row<Total>,
    merge: (a: Total, b: Total) => Row<Total>,
    partitions?: number,
  ): Dataset<[K, Total]> {
    return this.next('aggregateByKey', shuffled(wide.aggregating(zero, add, merge), partitions), add, merge);
  }

  groupByKey<K, V>(this: Dataset<Pair<K, V>>, partitions?: number): Dataset<[K, V[]]> {
    return this.next('groupByKey', shuffled(wide.grouping(), partitions));
  }

  join<K, V, W>(
    this: Dataset<Pair<K, V>>,
    other: Dataset<Pair<K, W>>,
    partitions?: number,
  ): Dataset<[K, [V, W]]> {
    return this.joined('join', wide.joining('inner'), other, partitions);
  }

  leftOuterJoin<K, V, W>(
    this: Dataset<Pair<K, V>>,
    other: Dataset<Pair<K, W>>,
    partitions?: number,
  ): Dataset<[K, [V, W | null]]> {
    return this.joined('leftOuterJoin', wide.joining('left'), other, partitions);
  }

  fullOuterJoin<K, V, W>(
    this: Dataset<Pair<K, V>>,
    other: Dataset<Pair<K, W>>,
    partitions?: number,
  ): Dataset<[K, [V | null, W | null]]> {
    return this.joined('fullOuterJoin', wide.joining('full'), other, partitions);
  }

  sortByKey<P extends Pair>(this: Dataset<P>, ascending = true, partitions?: number): Dataset<P> {
    return this.next(
      'sortByKey',
      sorted((row) => asPair(row)[0], ascending, partitions),
    );
  }

  // Actions

  collect(): Promise<T[]> {
    return actions.take(this.step, Infinity, this.pipeline.optionsFor('collect')) as Promise<T[]>;
  }

  count(): Promise<number> {
    return actions.count(this.step, this.pipeline.optionsFor('count'));
  }

  countByKey<K>(this: Dataset<Pair<K>>): Promise<Map<K, number>> {
    return actions.countByKey(this.step, this.pipeline.optionsFor('countByKey')) as Promise<Map<K, number>>;
  }

  /** The first rows. Reading stops once there are enough. */
  take(count: number): Promise<T[]> {
    return actions.take(
      this.step,
      checkCount("take's count", count ?? null, 0),
      this.pipeline.optionsFor('take'),
    ) as Promise<T[]>;
  }

  /** The greatest rows, greatest first. */
  top(count: number, keyOf: (row: T) => unknown = (row) => row): Promise<T[]> {
    const limit = checkCount("top's count", count ?? null, 0);
    return actions.top(
      this.step,
      limit,
      checkFunction('top', keyOf),
      this.pipeline.optionsFor('top'),
    ) as Promise<T[]>;
  }

  /** `merge` must be associative. Fails if there are no rows. */
  reduce(merge: (a: T, b: T) => T): Promise<T> {
    return actions.reduce(
      this.step,
      checkFunction('reduce', merge),
      this.pipeline.optionsFor('reduce'),
    ) as Promise<T>;
  }

  /** Writes a folder of part files with a line for each row: a string as it is, and anything else as JSON. */
  saveAsTextFile(folder: string, options: { readonly overwrite?: boolean } = {}): Promise<void> {
    const context = this.pipeline.optionsFor('saveAsTextFile');
    const { overwrite = false } = checkOptions('saveAsTextFile', options, ['overwrite']);
    return saveParts(this.step, toLocation(checkPath('saveAsTextFile', folder)), overwrite, context);
  }

  private next<U>(verb: string, operation: Operation, ...functions: StepFunction[]): Dataset<U> {
    return new Dataset(this.pipeline, this.pipeline.add(verb, operation, [this.step], ...functions));
  }

  private joined<U>(verb: string, shuffle: Shuffle, other: unknown, partitions?: number): Dataset<U> {
    return new Dataset(
      this.pipeline,
      this.pipeline.add(verb, shuffled(shuffle, partitions), this.besides(verb, other)),
    );
  }

  private besides(verb: string, other: unknown): Step[] {
    return [this.step, this.pipeline.stepOf(`The argument of ${verb}`, other)];
  }
}

function shuffled(shuffle: Shuffle, partitions: number | undefined): Operation {
  return { kind: 'shuffle', shuffle, partitions: checkCount('The number of partitions', partitions) };
}

function sorted(
  keyOf: (row: never) => unknown,
  ascending: boolean,
  partitions: number | undefined,
): Operation {
  if (typeof ascending !== 'boolean')
    throw new UsageError(`A sort's \`ascending\` must be true or false, not ${show(ascending, 60)}.`);
  return shuffled(sorting(keyOf, ascending), partitions);
}
