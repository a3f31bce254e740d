import type { Command } from 'commander';
import { retry } from '../../aws/retry';
import { openStore } from '../../storage/open-store';
import { addFlags } from '../flags';
import { tell } from '../terminal';
import { findStatus, NAME_HELP } from './find-status';
import { follow } from './follow';
import { showStatus } from './show-status';
import { readStackFlags, STACK_FLAGS } from './stack-flags';

export function addRetryCommand(command: Command): void {
  command
    .description('Finish a failed run on a deployed stack, without redoing its finished tasks.')
    .argument('<NAME>', NAME_HELP);
  addFlags(command, STACK_FLAGS);
  command.action(async (name: string) => {
    const flags = readStackFlags(command);
    const store = openStore();
    let status = await findStatus(store, name, flags);
    if (status.state !== 'succeeded') status = await retry(store, status);
    else if (!flags.quiet) tell('note', 'The run has succeeded, so there is nothing to retry.');
    await showStatus(store, flags.wait ? await follow(store, status, flags) : status, flags);
  });
}
