import { LIMITS } from '../../lib/limits';
import type { Measurements } from './measure';

/** US list prices in dollars, December 2026. */
const PRICES = {
  gbSecond: 0.0000133334,
  invocation: 0.2 / 1e6,
  write: 0.005 / 1000,
  read: 0.0004 / 1000,
  transition: 0.025 / 1000,
};

// What AWS is reported to give, and what we assume where nothing is.
const NETWORK_BYTES_PER_SECOND = 75e6;
const MEMORY_FOR_ONE_CPU = 1769;
const CHILDREN_STARTED_PER_SECOND = 100;
const SECONDS_PER_REQUEST = 0.03;
/** Delivering the event, and the splitter's and finalizer's own work. They run with one whole CPU. */
const SECONDS_PER_RUN = 4;
const RECORDS_READ_AT_ONCE = 32;
/** One in the Map, and a child's start and end. */
const TRANSITIONS_PER_TASK = 3;
const TRANSITIONS_PER_RUN = 10;

export interface Settings {
  readonly memory: number;
  readonly chunkSize: number;
  readonly partSize: number;
  readonly concurrency: number;
}

export interface Estimate {
  readonly tasks: number;
  readonly seconds: number;
  readonly lambda: number;
  readonly s3: number;
  readonly stepFunctions: number;
  readonly total: number;
}

/** It errs on the dear side: every task starts cold, and reading, sorting and writing never overlap. */
export function estimate(bytes: number, settings: Settings, measured: Measurements): Estimate {
  const { memory, chunkSize, partSize, concurrency } = settings;
  const { perTask, perRun, badShare } = measured;
  const tasks = Math.min(Math.ceil(bytes / chunkSize), LIMITS.tasksPerStage);
  const taskBytes = bytes / tasks;
  const parts =
    Math.ceil((taskBytes * badShare) / partSize) + Math.ceil((taskBytes * (1 - badShare)) / partSize);

  const cpuSeconds =
    measured.coldStartSeconds + measured.firstTaskCpuSeconds + taskBytes * measured.cpuSecondsPerByte;
  const taskSeconds =
    cpuSeconds / Math.min(memory / MEMORY_FOR_ONE_CPU, 1) +
    (2 * taskBytes) / NETWORK_BYTES_PER_SECOND +
    (perTask.reads + perTask.writes + parts) * SECONDS_PER_REQUEST;
  const runSeconds = SECONDS_PER_RUN + (tasks / RECORDS_READ_AT_ONCE) * SECONDS_PER_REQUEST;
  const rampSeconds = Math.min(tasks, concurrency) / CHILDREN_STARTED_PER_SECOND;

  const gbSeconds = (tasks * taskSeconds * memory + runSeconds * MEMORY_FOR_ONE_CPU) / 1024;
  const lambda = gbSeconds * PRICES.gbSecond + (tasks + 3) * PRICES.invocation;
  // The finalizer reads each task's record, and lists the records and both folders a thousand at a time.
  const writes = perRun.writes + tasks * (perTask.writes + parts + 3 / 1000);
  const reads = perRun.reads + tasks * (perTask.reads + 1);
  const s3 = writes * PRICES.write + reads * PRICES.read;
  const stepFunctions = (TRANSITIONS_PER_RUN + tasks * TRANSITIONS_PER_TASK) * PRICES.transition;
  const seconds = runSeconds + rampSeconds + Math.ceil(tasks / concurrency) * taskSeconds;
  return { tasks, seconds, lambda, s3, stepFunctions, total: lambda + s3 + stepFunctions };
}
