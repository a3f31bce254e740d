import type { Command } from 'commander';
import { UsageError } from '../../errors';
import { openStore } from '../../storage/open-store';
import { addFlags } from '../flags';
import { allStatuses, findStatus, NAME_HELP } from './find-status';
import { follow } from './follow';
import { showList, showStatus } from './show-status';
import { readStackFlags, STACK_FLAGS } from './stack-flags';

export function addStatusCommand(command: Command): void {
  command
    .description('Show how a run on a deployed stack stands, or list the newest run of every key.')
    .argument('[NAME]', NAME_HELP);
  addFlags(command, STACK_FLAGS);
  command.action(async (name: string | undefined) => {
    const flags = readStackFlags(command);
    const store = openStore();
    if (name === undefined) {
      if (flags.wait) throw new UsageError('--wait needs the name of a run.');
      return showList(await allStatuses(store, flags.bucket), flags);
    }
    const status = await findStatus(store, name, flags);
    await showStatus(store, flags.wait ? await follow(store, status, flags) : status, flags);
  });
}
