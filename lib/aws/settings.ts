import { SpellsiftError } from '../errors';

// What serverless.yml tells the functions.

export function stateMachineArn(): string {
  return setting('SPELLSIFT_STATE_MACHINE');
}

/** The stack's values for the options that a request leaves out, as they were typed. */
export function stackDefaults(job: string): Record<string, string> {
  return {
    chunkSize: setting('SPELLSIFT_CHUNK_SIZE'),
    ...(job === 'articles' && { threshold: setting('SPELLSIFT_THRESHOLD') }),
  };
}

function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new SpellsiftError(`The function's environment lacks ${name}. Deploy the stack again.`);
  return value;
}
