import { codeOf, InputError, isExpected, messageOf, nameOf, SpellsiftError } from '../errors';
import { httpStatusOf, isPassing, withRetries } from './s3-retries';

type Action = 'read' | 'list' | 'write' | 'remove';

/** Makes a request until it succeeds or cannot, and then says in plain words why not. */
export async function request<T>(
  action: Action,
  location: string,
  send: (isRepeat: boolean) => Promise<T>,
): Promise<T> {
  try {
    return await withRetries(send);
  } catch (error) {
    throw explain(action, location, error);
  }
}

export function explain(action: Action, location: string, cause: unknown): unknown {
  if (isExpected(cause)) return cause;
  const failed = `Cannot ${action} ${location}`;
  switch (nameOf(cause)) {
    case 'NoSuchBucket':
      return new InputError(`${failed}: there is no such bucket.`, { cause });
    case 'InvalidObjectState':
      return new InputError(`${failed}: it is archived. Restore it first.`, { cause });
    case 'KeyTooLongError':
      return new InputError(`${failed}: a key may have 1,024 bytes at most.`, { cause });
    default:
      return new SpellsiftError(`${failed}: ${reasonOf(cause)}`, { cause });
  }
}

/** Why a call to AWS failed, and what to do. */
export function reasonOf(error: unknown): string {
  if (nameOf(error) === 'CredentialsProviderError')
    return 'no AWS credentials were found. Set AWS_PROFILE, or sign in with the AWS CLI.';
  if (messageOf(error) === 'Region is missing') return 'no AWS region is set. Set AWS_REGION.';
  const status = httpStatusOf(error);
  const kind = `${codeOf(error) ?? nameOf(error)}${status ? `, HTTP ${status}` : ''}`;
  if (isPassing(error)) return `the request kept failing (${kind}). Try again later.`;
  if (status === 403) return `access is denied (${kind}). Check the credentials and their permissions.`;
  if (nameOf(error).startsWith('ExpiredToken'))
    return `the AWS credentials have expired (${kind}). Sign in again.`;
  // The answer to a HEAD has no body to name the fault in.
  if (status === 400 && nameOf(error) === 'Unknown')
    return 'the AWS credentials have most likely expired (HTTP 400). Sign in again.';
  return `${messageOf(error)} (${kind})`;
}

/** The answer to a HEAD has no body, so it cannot tell a missing bucket from a missing key. */
export function isMissing(error: unknown): boolean {
  return httpStatusOf(error) === 404 && nameOf(error) !== 'NoSuchBucket';
}

export function isConditionUnmet(error: unknown): boolean {
  return httpStatusOf(error) === 412;
}
