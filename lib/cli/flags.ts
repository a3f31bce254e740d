import { type Command, Option } from 'commander';
import { flagOf, type OptionSpec, type OptionSpecs, readOptions } from '../engine/options';
import { UsageError } from '../errors';
import { toLocation } from '../storage/locations';

export function addFlags<Options>(command: Command, specs: OptionSpecs<Options>): void {
  for (const [name, spec] of Object.entries<OptionSpec<unknown>>(specs)) {
    const shownDefault =
      spec.value && spec.default !== undefined ? ` (default: ${JSON.stringify(spec.default)})` : '';
    command.addOption(
      new Option(spec.value ? `${flagOf(name)} <${spec.value}>` : flagOf(name), spec.help + shownDefault),
    );
  }
}

/** The checked values of some of a command's flags, with paths made absolute. */
export function readFlags<Options>(command: Command, specs: OptionSpecs<Options>): Options {
  const given = Object.entries<OptionSpec<unknown>>(specs).map(([name, spec]): [string, unknown] => {
    const value: unknown = command.getOptionValue(name);
    return [name, typeof value === 'string' && spec.isLocation?.(value) ? locationArgument(value) : value];
  });
  return readOptions(specs, Object.fromEntries(given));
}

/** An empty argument is usually an unset shell variable, and must not come to mean the current folder. */
export function locationArgument(path: string): string {
  if (path === '') throw new UsageError('A path is empty. Is a shell variable unset?');
  if (/^(?!s3:)[a-z][a-z0-9]+:\/\//i.test(path))
    throw new UsageError(`${path} is neither a local path nor s3://bucket/key.`);
  return toLocation(path);
}
