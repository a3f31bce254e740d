import { type Attempt, executionName } from './attempt';

/** Where in a run something happened. */
export interface Place {
  readonly attempt: Attempt;
  readonly stage?: number;
  readonly task?: number;
}

const NAMESPACE = 'Spellsift';

/**
 * One JSON object on one line. Never pass it an error's message, which may quote the input. CloudWatch reads
 * `metrics` from the line itself, in its embedded metric format.
 */
export function log(
  level: 'INFO' | 'WARN' | 'ERROR',
  message: string,
  { attempt, stage, task }: Place,
  { metrics, ...details }: { metrics?: Record<string, number>; [name: string]: unknown } = {},
): void {
  const { run, key } = attempt;
  const line = {
    timestamp: new Date().toISOString(),
    level,
    message,
    run,
    execution: executionName(attempt),
  };
  const embedded = metrics && embed(metrics);
  // `console.log` would have Lambda wrap the line in an object of its own, where CloudWatch sees no metrics.
  process.stdout.write(`${JSON.stringify({ ...line, key, stage, task, ...details, ...embedded })}\n`);
}

function embed(metrics: Record<string, number>): object {
  const Metrics = Object.keys(metrics).map((Name) => ({
    Name,
    Unit: Name.startsWith('Bytes') ? 'Bytes' : 'Count',
  }));
  return {
    ...metrics,
    Stack: process.env.SPELLSIFT_STACK ?? 'none',
    _aws: {
      Timestamp: Date.now(),
      CloudWatchMetrics: [{ Namespace: NAMESPACE, Dimensions: [['Stack']], Metrics }],
    },
  };
}
