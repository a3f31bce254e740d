import type { Command } from 'commander';
import { anyText, onOrOff, type OptionSpecs } from '../../engine/options';
import { UsageError } from '../../errors';
import { readFlags } from '../flags';

export interface StackFlags {
  readonly bucket: string;
  readonly wait?: boolean;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

/** The flags of every command that talks to a deployed stack. */
export const STACK_FLAGS: OptionSpecs<StackFlags> = {
  bucket: { ...anyText('NAME'), help: "the stack's bucket (default: $SPELLSIFT_BUCKET)" },
  wait: { ...onOrOff, help: 'follow the run to its end, and exit as it did' },
  json: { ...onOrOff, help: 'print the status as JSON, and nothing else, on stdout' },
  quiet: { ...onOrOff, help: 'print only warnings and errors' },
};

export function readStackFlags(command: Command): StackFlags {
  const flags: Partial<StackFlags> = readFlags(command, STACK_FLAGS);
  const given = flags.bucket ?? process.env.SPELLSIFT_BUCKET;
  if (!given) {
    throw new UsageError(
      "Name the stack's bucket with --bucket or SPELLSIFT_BUCKET. `serverless info --verbose` prints it.",
    );
  }
  const bucket = /^(?:s3:\/\/)?([\w.-]+)\/?$/.exec(given)?.[1];
  if (!bucket) throw new UsageError(`${JSON.stringify(given)} is not the name of a bucket.`);
  return { ...flags, bucket };
}
