import { isPermanent, UsageError } from '../../errors';
import { isPartFile } from '../../formats/inputs';
import { readDocument } from '../../storage/documents';
import { DRAFT_NAME } from '../../storage/file-writer';
import { baseName, child, pathWithin } from '../../storage/locations';
import type { Store } from '../../storage/store';
import { isOutputName, REJECTED_FOLDER, SUCCESS_MARKER, WHY_FOLDER, WorkLayout } from '../layout';
import type { Plan } from '../plan';

const SIDE_FOLDERS = [REJECTED_FOLDER, WHY_FOLDER];
/** Holds the fingerprint of the unfinished run that a further output folder belongs to. The first has the plan. */
const CLAIM = '.spellsift-run';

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
    const others: string[] = [];
    for (const folder of this.outputs) if (!(await this.belongsTo(earlier, folder))) others.push(folder);
    if (!overwrite) for (const folder of others) await this.refuseIfUsed(folder);

    const isSameRun = earlier?.fingerprint === plan.fingerprint;
    if (isSameRun) await this.removeDrafts();
    const toClear = isSameRun ? others : this.outputs;
    // The markers go first and the plan next, so a kill part of the way leaves nothing that looks whole.
    await this.store.remove(toClear.map((folder) => child(folder, SUCCESS_MARKER)));
    if (!isSameRun) await this.removeWork();
    for (const folder of toClear) await this.clear(folder);
    return isSameRun ? 'same run' : earlier ? 'other run' : 'nothing';
  }

  /** Lets a resumed run tell its own parts from those of a run that has used the folder since. */
  async label({ fingerprint }: Plan): Promise<void> {
    for (const claim of this.claims()) await this.store.put(claim, fingerprint);
  }

  /** After the commit. */
  async release(): Promise<void> {
    await this.store.remove(this.claims());
    await this.removeWork();
  }

  private async removeWork(): Promise<void> {
    await this.store.remove([this.work.plan]);
    const files = await this.locationsIn(this.work.folder);
    await this.store.remove(
      files.filter((file) => isDraft(file) || WorkLayout.OURS.test(pathWithin(this.work.folder, file))),
    );
    await this.store.prune(this.work.folder);
  }

  private async removeDrafts(): Promise<void> {
    for (const folder of this.outputs) await this.store.remove((await this.ourFiles(folder)).filter(isDraft));
  }

  private claims(): string[] {
    return this.outputs.slice(1).map((folder) => child(folder, CLAIM));
  }

  private async belongsTo(unfinished: Plan | undefined, folder: string): Promise<boolean> {
    if (!unfinished?.outputs.includes(folder)) return false;
    if (folder === unfinished.outputs[0]) return true;
    return (await this.store.get(child(folder, CLAIM)))?.bytes.toString() === unfinished.fingerprint;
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

  private async refuseIfUsed(folder: string): Promise<void> {
    const names = (await this.ourFiles(folder)).filter((file) => !isDraft(file)).map(baseName);
    if (names.includes(SUCCESS_MARKER)) {
      throw new UsageError(
        `${folder} holds a finished run. Pass --overwrite to replace it, or name another folder.`,
      );
    }
    if (names.length > 0) {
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
    const top = await this.locationsIn(folder, 1);
    const sides = await Promise.all(SIDE_FOLDERS.map((side) => this.locationsIn(child(folder, side))));
    return [
      ...top.filter((file) => isDraft(file) || isOutputName(baseName(file), this.summaryFiles)),
      ...sides.flat().filter((file) => isDraft(file) || isPartFile(file)),
    ];
  }

  private async locationsIn(folder: string, depth?: number): Promise<string[]> {
    return (await this.store.list(folder, depth)).map(({ location }) => location);
  }
}

function isDraft(location: string): boolean {
  return DRAFT_NAME.test(baseName(location));
}
