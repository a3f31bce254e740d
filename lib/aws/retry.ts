import { SpellsiftError } from '../errors';
import type { Store } from '../storage/store';
import { executionName } from './attempt';
import { Executions } from './executions';
import { type Status, updateStatus } from './status';

/** Starts the next attempt at a run that has failed, and returns its status. */
export async function retry(store: Store, status: Status): Promise<Status> {
  if (!status.stateMachine) throw new SpellsiftError(`The status of ${status.key} names no state machine.`);
  const executions = new Executions(status.stateMachine);
  // AWS does not promise to deliver the news that an execution has ended, so `running` is checked at its source.
  if (status.state === 'running' && ['RUNNING', undefined].includes(await executions.stateOf(status))) {
    throw new SpellsiftError(
      `${status.key} is still running, as the execution ${executionName(status)}. Wait for it, or stop it first.`,
    );
  }
  let attempt = { ...status, retry: status.retry + 1 };
  while (!(await executions.start(attempt))) attempt = { ...attempt, retry: attempt.retry + 1 };
  return (await updateStatus(store, attempt, { state: 'running' })).status;
}
