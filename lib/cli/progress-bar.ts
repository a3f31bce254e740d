import type { StageProgress } from '../engine/local/run-locally';
import { formatBytes } from '../units';
import { clearStatusLine, showStatusLine } from './terminal';

const REDRAW_MS = 100;
const BAR_WIDTH = 20;

/** Shows one stage at a time on a terminal. */
export class ProgressBar {
  private timer: NodeJS.Timeout | undefined;

  follow(progress: () => StageProgress): void {
    this.stop();
    const first = progress();
    const startedAt = Date.now();
    const draw = (): void => showStatusLine(progressLine(first, progress(), (Date.now() - startedAt) / 1000));
    this.timer = setInterval(draw, REDRAW_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    clearStatusLine();
  }
}

/** The rate counts from `first`, so that what a resumed run had already done does not flatter it. */
export function progressLine(first: StageProgress, now: StageProgress, seconds: number): string {
  const share = shareDone(now);
  const filled = Math.floor(share * BAR_WIDTH);
  const gained = share - shareDone(first);
  const rate = (now.bytesDone - first.bytesDone) / seconds;
  return [
    `${now.name} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${Math.floor(share * 100)}%`,
    now.bytes > 0
      ? `${formatBytes(now.bytesDone)} of ${formatBytes(now.bytes)}  ${formatBytes(rate)}/s`
      : `${now.tasksDone} of ${now.tasks} tasks`,
    ...(gained > 0 ? [`${clock(((1 - share) / gained) * seconds)} left`] : []),
  ].join('  ');
}

function shareDone({ bytes, bytesDone, tasks, tasksDone }: StageProgress): number {
  return Math.min(bytes > 0 ? bytesDone / bytes : tasksDone / Math.max(tasks, 1), 1);
}

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}
