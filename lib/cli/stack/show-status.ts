import { executionName } from '../../aws/attempt';
import { type Progress, progressOf } from '../../aws/progress';
import type { Status } from '../../aws/status';
import { SpellsiftError } from '../../errors';
import { printableJson } from '../../printable';
import type { Store } from '../../storage/store';
import { formatCount } from '../../units';
import { print, tell } from '../terminal';
import type { StackFlags } from './stack-flags';

/** Prints how a run stands. If it has failed, so does the command, with the run's cause. */
export async function showStatus(store: Store, status: Status, { json, quiet }: StackFlags): Promise<void> {
  const progress =
    status.state === 'succeeded' ? undefined : await progressOf(store, status, { withCounts: true });
  if (!quiet) for (const note of status.notes ?? []) tell('note', note);
  for (const warning of status.warnings ?? []) tell('warning', warning);
  if (json) process.stdout.write(`${printableJson({ ...status, progress })}\n`);
  else if (!quiet) print(...describe(status, progress));
  if (status.state === 'failed') throw new SpellsiftError(status.cause);
}

export function showList(statuses: readonly Status[], { json, quiet, bucket }: StackFlags): void {
  if (json) return void process.stdout.write(`${printableJson(statuses)}\n`);
  if (quiet) return;
  if (statuses.length === 0) tell('note', `There are no runs in ${bucket} yet.`);
  print(
    ...statuses.map(({ updatedAt, state, key }) => `${toSeconds(updatedAt)}  ${state.padEnd(9)}  ${key}`),
  );
}

function describe(status: Status, progress: Progress | undefined): string[] {
  const { key, state, job, outputs = [], startedAt, updatedAt } = status;
  const counts = Object.entries(status.counts ?? progress?.counts ?? {});
  const rows: [label: string, value: string | false | undefined][] = [
    ['job', job],
    ['run', executionName(status)],
    ['started', toSeconds(startedAt)],
    ['ended', state !== 'running' && toSeconds(updatedAt)],
    ['tasks', describeTasks(status, progress)],
    ['counts', counts.map(([name, count]) => `${formatCount(count)} ${name}`).join(', ')],
    ...outputs.map((folder): (typeof rows)[number] => ['output', state === 'succeeded' && `${folder}/`]),
  ];
  return [
    `${key}: ${state}`,
    ...rows.flatMap(([label, value]) => (value ? `  ${label.padEnd(8)} ${value}` : [])),
  ];
}

function describeTasks({ tasks }: Status, progress: Progress | undefined): string {
  if (tasks !== undefined) return `${formatCount(tasks)} of ${formatCount(tasks)} done`;
  if (!progress) return 'none planned';
  const stage = progress.stage > 0 ? ` in stage ${progress.stage}` : '';
  return `${formatCount(progress.tasksDone)} of ${formatCount(progress.tasks)} done${stage}`;
}

function toSeconds(time: string): string {
  return time.replace(/\.\d+Z$/, 'Z');
}
