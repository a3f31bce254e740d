import type { Command } from 'commander';
import { existsSync, renameSync } from 'node:fs';
import { REPORT_JSON, SUCCESS_MARKER, WORK_FOLDER } from '../engine/layout';
import { realLocation } from '../engine/local/overlaps';
import { UsageError } from '../errors';
import { isPartFile, listInputs } from '../formats/inputs';
import { urls } from '../jobs/urls/job';
import { explained } from '../storage/file-errors';
import { child, isS3 } from '../storage/locations';
import { openStore } from '../storage/open-store';
import type { Store } from '../storage/store';
import { readFlags } from './flags';
import { interruptible } from './interrupt';
import { declareJob, requestOf, RUN_FLAGS, runWithProgress, showReport } from './job-command';

/** The job writes part files, as it does on the stack, into a folder beside the output file. They are then joined. */
export function addUrlsCommand(command: Command): void {
  declareJob(command, urls).action(async () => {
    const flags = readFlags(command, RUN_FLAGS);
    const request = requestOf(command, urls);
    const file = request.outputs[0]!;
    const folder = `${file}.spellsift`;
    const store = openStore();
    await refuseOutput(store, file, request.inputs[0]!, flags.overwrite);

    const inFolder = { ...request, outputs: [folder], work: child(folder, WORK_FOLDER) };
    const report = await runWithProgress(urls, inFolder, { ...flags, overwrite: true });
    const parts = (await store.list(folder, 1)).map(({ location }) => location).filter(isPartFile);
    // On disk the draft is made in the folder, where the next run sweeps up whatever a killed one leaves.
    const joined = isS3(file) ? file : child(folder, 'joined');
    await interruptible((signal) => join(store, parts, joined, signal));
    if (joined !== file) explained('write', file, () => renameSync(joined, file));
    await store.remove([child(folder, SUCCESS_MARKER), child(folder, REPORT_JSON), ...parts]);
    await store.prune(folder);
    showReport(urls, { ...report, outputs: [file] }, flags);
  });
}

async function refuseOutput(store: Store, file: string, input: string, overwrite = false): Promise<void> {
  if (await store.stat(file)) {
    const real = realLocation(file);
    if ((await listInputs(store, input)).some(({ location }) => realLocation(location) === real))
      throw new UsageError(`The output ${file} is also an input. Write somewhere else.`);
    if (!overwrite)
      throw new UsageError(`${file} exists. Pass --overwrite to replace it, or name another file.`);
  } else if (!isS3(file) && existsSync(file)) {
    throw new UsageError(`The output ${file} is a folder. Name a file.`);
  }
}

async function join(
  store: Store,
  parts: readonly string[],
  file: string,
  signal: AbortSignal,
): Promise<void> {
  const writer = store.create(file);
  try {
    for (const part of parts) {
      for await (const chunk of store.read(part, { borrow: true })) await writer.write(chunk);
      await new Promise(setImmediate); // A turn for Ctrl-C.
      signal.throwIfAborted();
    }
    await writer.finish();
  } catch (error) {
    await writer.abandon();
    throw error;
  }
}
