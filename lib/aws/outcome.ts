import { REPORT_JSON, SUCCESS_MARKER } from '../engine/layout';
import type { Report } from '../engine/report';
import { shortened } from '../printable';
import { readDocument } from '../storage/documents';
import { child } from '../storage/locations';
import type { Store } from '../storage/store';
import type { Attempt } from './attempt';
import { log, type Place } from './log';
import { stateMachineArn } from './settings';
import { updateStatus } from './status';

const MAX_CAUSE_LENGTH = 4000;

export async function declareSuccess(
  store: Store,
  attempt: Attempt,
  { job, outputs, tasks, bytes, counts, notes, warnings }: Report<{ counts?: Record<string, number> }>,
): Promise<void> {
  const news = { state: 'succeeded', job, outputs, tasks, counts, notes, warnings } as const;
  const { status, isChanged } = await updateStatus(store, attempt, news);
  if (status.run === attempt.run && !isChanged) return;
  // Each metric's name is billed, so a job cannot make up its own.
  const { good = 0, bad = 0, empty = 0, rejected = 0 } = counts ?? {};
  const articles = job === 'articles' && { Good: good, Bad: bad, Empty: empty, Rejected: rejected };
  log(
    'INFO',
    'run succeeded',
    { attempt },
    { job, metrics: { RunsSucceeded: 1, BytesCommitted: bytes, ...articles } },
  );
}

export async function declareFailure(store: Store, place: Place, cause: string): Promise<void> {
  const { isChanged } = await updateStatus(store, place.attempt, {
    state: 'failed',
    cause: shortened(cause, MAX_CAUSE_LENGTH),
    stateMachine: stateMachineArn(),
  });
  if (isChanged) log('ERROR', 'run failed: its status has the cause', place, { metrics: { RunsFailed: 1 } });
}

/** Undefined unless these output folders hold a committed run. */
export async function committedReport(
  store: Store,
  outputs: readonly string[] = [],
): Promise<Report | undefined> {
  const [first] = outputs;
  if (first === undefined || !(await store.stat(child(first, SUCCESS_MARKER)))) return undefined;
  return readDocument<Report>(store, child(first, REPORT_JSON));
}
