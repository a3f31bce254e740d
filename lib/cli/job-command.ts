import type { Command } from 'commander';
import { LOCAL_CHUNK_SIZE } from '../engine/chunks';
import type { Job, JobTypes, RunRequest } from '../engine/job';
import { WORK_FOLDER } from '../engine/layout';
import { runLocally } from '../engine/local/run-locally';
import { byteSize, onOrOff, type OptionSpecs, positiveInteger } from '../engine/options';
import type { Report } from '../engine/report';
import { printableJson } from '../printable';
import { child } from '../storage/locations';
import { formatBytes } from '../units';
import { addFlags, locationArgument, readFlags } from './flags';
import { interruptible } from './interrupt';
import { ProgressBar } from './progress-bar';
import { print, tell } from './terminal';

export interface RunFlags {
  readonly chunkSize?: number;
  readonly workers?: number;
  readonly overwrite?: boolean;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

/** The flags that every job has. */
export const RUN_FLAGS: OptionSpecs<RunFlags> = {
  chunkSize: {
    ...byteSize,
    help: `input per task, such as 64KB or 128MB (default: ${formatBytes(LOCAL_CHUNK_SIZE)})`,
  },
  workers: { ...positiveInteger, help: 'threads to use (default: one per core)' },
  overwrite: { ...onOrOff, help: 'replace the output of a finished run' },
  json: { ...onOrOff, help: 'print the report as JSON, and nothing else, on stdout' },
  quiet: { ...onOrOff, help: 'print only warnings and errors' },
};

/** Gives a command a job's arguments and flags. */
export function declareJob<T extends JobTypes>(command: Command, job: Job<T>): Command {
  command.description(job.description);
  for (const [name, help] of Object.entries({ ...job.inputs, ...job.outputs }))
    command.argument(`<${name}>`, help);
  addFlags(command, job.options);
  addFlags(command, RUN_FLAGS);
  return command;
}

/** The request that a declared job's command line makes. */
export function requestOf<T extends JobTypes>(command: Command, job: Job<T>): RunRequest<T['options']> {
  const locations = command.args.map(locationArgument);
  const outputs = locations.slice(Object.keys(job.inputs).length);
  return {
    inputs: locations.slice(0, -outputs.length),
    outputs,
    work: child(outputs[0]!, WORK_FOLDER),
    options: readFlags(command, job.options),
    chunkSize: readFlags(command, RUN_FLAGS).chunkSize ?? LOCAL_CHUNK_SIZE,
  };
}

/** The whole command of a job that only reads inputs and writes folders. */
export function addJobCommand<T extends JobTypes>(command: Command, job: Job<T>): void {
  declareJob(command, job).action(async () => {
    const flags = readFlags(command, RUN_FLAGS);
    showReport(job, await runWithProgress(job, requestOf(command, job), flags), flags);
  });
}

export async function runWithProgress<T extends JobTypes>(
  job: Job<T>,
  request: RunRequest<T['options']>,
  { workers, overwrite, quiet }: RunFlags,
): Promise<Report<T['details']>> {
  const bar = new ProgressBar();
  try {
    return await interruptible((signal) =>
      runLocally(job, request, {
        workers,
        overwrite,
        signal,
        onStage: quiet ? undefined : (progress) => bar.follow(progress),
        onNote: quiet ? undefined : (note) => tell('note', note),
      }),
    );
  } finally {
    bar.stop();
  }
}

export function showReport<T extends JobTypes>(
  job: Job<T>,
  report: Report<T['details']>,
  { json, quiet }: RunFlags,
): void {
  if (!quiet) for (const note of report.notes) tell('note', note);
  for (const warning of report.warnings) tell('warning', warning);
  if (json) process.stdout.write(`${printableJson(report)}\n`);
  else if (!quiet) print(...job.describe(report));
}
