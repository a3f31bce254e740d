import type { Step } from '../step';
import type { Output } from './outputs';

/**
 * The steps that some outputs need. A *root* reads files, given rows or a shuffle, and each of its partitions
 * is one task, which pushes its rows through every narrow step that follows. So no step is computed twice,
 * however many use it. The roots at one depth of shuffles make a stage.
 */
export class Graph {
  /** Parents first. */
  readonly steps: readonly Step[];
  readonly depth: number;
  private readonly depths = new Map<Step, number>();

  constructor(readonly outputs: readonly Output[]) {
    for (const { step } of outputs) this.visit(step);
    this.steps = [...this.depths.keys()];
    this.depth = Math.max(...this.depths.values());
  }

  step(id: number): Step {
    return this.steps.find((step) => step.id === id)!;
  }

  /** How many shuffles lie on the longest way to a step. */
  depthOf(step: Step): number {
    return this.depths.get(step)!;
  }

  rootsAt(depth: number): Step[] {
    return this.steps.filter((step) => step.kind !== 'narrow' && this.depthOf(step) === depth);
  }

  /** The steps that take a step's rows, each with the place of that step among its parents. */
  consumersOf(step: Step): { consumer: Step; side: number }[] {
    return this.steps.flatMap((consumer) =>
      consumer.parents.flatMap((parent, side) => (parent === step ? [{ consumer, side }] : [])),
    );
  }

  private visit(step: Step): number {
    let depth = this.depths.get(step);
    if (depth === undefined) {
      depth =
        Math.max(0, ...step.parents.map((parent) => this.visit(parent))) + Number(step.kind === 'shuffle');
      this.depths.set(step, depth);
    }
    return depth;
  }
}

/** The roots whose rows make up a step's, in order. There is more than one such *branch* only after a union. */
export function branchesOf(step: Step): Step[] {
  return step.kind === 'narrow' ? step.parents.flatMap(branchesOf) : [step];
}
