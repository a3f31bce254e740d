const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

export class Interrupted extends Error {
  override name = 'Interrupted';

  constructor(readonly exitCode: number) {
    super('Interrupted. Run the same command to resume.');
  }
}

/** Runs work that the first Ctrl-C stops cleanly. A second one ends the process at once, as it normally would. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const listeners = Object.entries(EXIT_CODES).map(([signal, code]) => ({
    signal,
    listener: () => controller.abort(new Interrupted(code)),
  }));
  for (const { signal, listener } of listeners) process.once(signal, listener);
  try {
    return await work(controller.signal);
  } finally {
    for (const { signal, listener } of listeners) process.off(signal, listener);
  }
}
