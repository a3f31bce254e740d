/** A failure that we expect. Its message says what is wrong, where, and what to do, so it is shown without a stack. */
export class SpellsiftError extends Error {
  override name = 'SpellsiftError';
}

/** The data is at fault. Trying again cannot help, so nothing retries it. */
export class InputError extends SpellsiftError {
  override name = 'InputError';
}

/** The command or request is at fault. Nothing retries it either. */
export class UsageError extends SpellsiftError {
  override name = 'UsageError';
}

// Errors cross threads and bundles, where `instanceof` no longer holds, so these go by name.

export function isPermanent(error: unknown): boolean {
  return ['InputError', 'UsageError'].includes(nameOf(error));
}

export function isExpected(error: unknown): boolean {
  return nameOf(error) === 'SpellsiftError' || isPermanent(error);
}

export function nameOf(error: unknown): string {
  return textProperty(error, 'name') ?? 'Error';
}

export function messageOf(error: unknown): string {
  return textProperty(error, 'message') ?? String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return textProperty(error, 'code');
}

function textProperty(error: unknown, name: string): string | undefined {
  const value = (error as Record<string, unknown> | null | undefined)?.[name];
  return typeof value === 'string' ? value : undefined;
}
