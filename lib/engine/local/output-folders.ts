import { isPermanent, UsageError } from '../../errors';
import { readDocument } from '../../storage/documents';
import { DRAFT_NAME } from '../../storage/file-writer';
import { baseName, child, pathWithin } from '../../storage/locations';
import type { Store } from '../../storage/store';
import {
  PART_NAME,
  REJECTED_FOLDER,
  REPORT_HTML,
  REPORT_JSON,
  SUCCESS_MARKER,
  WHY_FOLDER,
  WorkLayout,
} from '../layout';
import type { Plan } from '../plan';

const SIDE_FOLDERS = [REJECTED_FOLDER, WHY_FOLDER];

/** The folders of a local run. Whatever is removed from them is a file that spellsift writes, and no other. */
export class OutputFolders {
  constructor(
    private readonly store: Store,
    private readonly outputs: readonly string[],
    private readonly work: WorkLayout,
    private readonly summaryFiles: readonly string[] = [],
  ) {}

  /** Makes the folders ready for a plan, and says what was in them. */
  async claim(plan: Plan, overwrite: boolean): Promise<'nothing' | 'same run' | 'other run'> {
    for (const folder of this.outputs) {
      if (await this.store.stat(folder))
        throw new UsageError(`The output ${folder} is a file. Name a folder.`);
    }
    const earlier = await this.unfinishedPlan(overwrite);
    if (earlier?.fingerprint === plan.fingerprint) {
      await this.removeDrafts();
      return 'same run';
    }
    if (!overwrite) {
      for (const folder of this.outputs) await this.refuseIfUsed(folder, earlier);
    }
    // The markers go first and the plan next, so a kill part of the way leaves nothing that looks whole.
    await this.store.remove(this.outputs.map((folder) => child(folder, SUCCESS_MARKER)));
    await this.removeWork();
    for (const folder of this.outputs) await this.clear(folder);
    return earlier ? 'other run' : 'nothing';
  }

  async removeWork(): Promise<void> {
    await this.store.remove([this.work.plan]);
    const files = await this.locationsIn(this.work.folder);
    await this.store.remove(
      files.filter((file) => isDraft(file) || WorkLayout.OURS.test(pathWithin(this.work.folder, file))),
    );
    await this.store.prune(this.work.folder);
  }

  async removeDrafts(): Promise<void> {
    for (const folder of this.outputs) await this.store.remove((await this.ourFiles(folder)).filter(isDraft));
  }

  private async unfinishedPlan(overwrite: boolean): Promise<Plan | undefined> {
    if (await this.store.stat(child(this.outputs[0]!, SUCCESS_MARKER))) return undefined;
    try {
      return await readDocument<Plan>(this.store, this.work.plan);
    } catch (error) {
      if (overwrite && isPermanent(error)) return undefined;
      throw error;
    }
  }

  private async refuseIfUsed(folder: string, unfinished: Plan | undefined): Promise<void> {
    const names = (await this.ourFiles(folder)).filter((file) => !isDraft(file)).map(baseName);
    if (names.includes(SUCCESS_MARKER)) {
      throw new UsageError(
        `${folder} holds a finished run. Pass --overwrite to replace it, or name another folder.`,
      );
    }
    if (names.length > 0 && !unfinished?.outputs.includes(folder)) {
      throw new UsageError(
        `${folder} already holds ${names[0]}. Pass --overwrite to replace it, or name another folder.`,
      );
    }
  }

  private async clear(folder: string): Promise<void> {
    await this.store.remove(await this.ourFiles(folder));
    for (const side of SIDE_FOLDERS) await this.store.prune(child(folder, side));
  }

  private async ourFiles(folder: string): Promise<string[]> {
    const fixedNames = [SUCCESS_MARKER, REPORT_JSON, REPORT_HTML, ...this.summaryFiles];
    const isPart = (file: string): boolean => PART_NAME.test(baseName(file)) || isDraft(file);
    const top = await this.locationsIn(folder, 1);
    const sides = await Promise.all(SIDE_FOLDERS.map((side) => this.locationsIn(child(folder, side))));
    return [
      ...top.filter((file) => isPart(file) || fixedNames.includes(baseName(file))),
      ...sides.flat().filter(isPart),
    ];
  }

  private async locationsIn(folder: string, depth?: number): Promise<string[]> {
    return (await this.store.list(folder, depth)).map(({ location }) => location);
  }
}

function isDraft(location: string): boolean {
  return DRAFT_NAME.test(baseName(location));
}
