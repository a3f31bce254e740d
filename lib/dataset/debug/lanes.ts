import { printable } from '../../printable';
import type { Step } from '../step';
import { cutTo, widthOf } from './width';

/** One line of a drawing. */
export interface Row {
  readonly picture: string;
  readonly note?: string;
}

const LANE_WIDTH = 4;
const NAME_WIDTH = 48;
/** By the directions in which a line leaves: up 1, down 2, left 4, right 8. */
const JUNCTIONS = ' ╵╷│╴┘┐┤╶└┌├─┴┬┼';

/**
 * The lines that run down a drawing, from each box to the last that takes its rows. A box stands to the right
 * of every line that passes it, so none is ever hidden.
 */
export class Lanes {
  private readonly lanes: ({ step: Step; uses: number } | undefined)[] = [];

  draw(step: Step, uses: number, notes: readonly string[]): Row[] {
    const inputs = step.parents.map((parent) => this.lanes.findIndex((lane) => lane?.step === parent));
    for (const input of inputs) if (--this.lanes[input]!.uses === 0) this.lanes[input] = undefined;
    this.lanes.length = this.lanes.findLastIndex(Boolean) + 1;
    const own = this.lanes.length;
    const junction = inputs.some((input) => input !== own) ? [{ picture: this.junction(inputs, own) }] : [];

    const name = cutTo(printable(step.name), NAME_WIDTH);
    const edge = '─'.repeat(widthOf(name));
    const box = [
      `┌─${inputs.length > 0 ? '┴' : '─'}${edge}┐`,
      `│ ${name} │`,
      `└─${uses > 0 ? '┬' : '─'}${edge}┘`,
    ];
    const passing = this.straight();
    if (uses > 0) this.lanes.push({ step, uses });
    const length = Math.max(box.length, notes.length) + 1;
    return [
      ...junction,
      ...Array.from({ length }, (_, n) => ({
        picture: box[n] ? passing + box[n] : this.straight().trimEnd(),
        note: notes[n],
      })),
    ];
  }

  private straight(): string {
    return this.lanes.map((lane) => (lane ? '  │' : '').padEnd(LANE_WIDTH)).join('');
  }

  /** Leads the inputs' lanes into a box's own. A lane that has no part in it crosses over unbroken. */
  private junction(inputs: readonly number[], own: number): string {
    const [first, last] = [Math.min(own, ...inputs), Math.max(own, ...inputs)];
    const cells = Array.from({ length: last + 1 }, (_, lane) => {
      const [up, down] = [inputs.includes(lane), lane === own || this.lanes[lane] !== undefined];
      const [left, right] = [lane > first, lane >= first && lane < last];
      const isCrossing = down && !up && lane !== own;
      const centre = isCrossing ? '│' : JUNCTIONS[+up + 2 * +down + 4 * +left + 8 * +right]!;
      return (left ? '──' : '  ') + centre + (right ? '─' : ' ');
    });
    return cells.join('').trimEnd();
  }
}
