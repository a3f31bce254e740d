import { handler as splitter } from '../../handlers/splitter';
import { handler } from '../../handlers/status-writer';
import { awsError } from '../support/s3-mock';
import { json, stepFunctions, upload } from './mock-bucket';

const status = () => json('status/incoming/a.json');
const ended = (name, attempt): any => ({
  detail: { name, status: 'ABORTED', input: JSON.stringify({ attempt }) },
});

async function running() {
  const { event, attempt } = upload('incoming/a', '1|a\n');
  await splitter(event);
  return attempt;
}

it.each([
  ['Sandbox.Timedout', '{"errorMessage":"Task timed out after 900.00 seconds"}', /timed out/],
  [
    'Lambda.Unknown',
    'The cause could not be determined. Returned payload: {"errorMessage":"Task timed out"}',
    /timed out/,
  ],
  ['Runtime.OutOfMemory', '{"errorMessage":"Runtime exited with error: signal: killed"}', /out of memory/],
  ['Lambda.ServiceException', 'Try later', /Lambda.ServiceException: Try later/],
])('explains a task that was caught with %s', async (name, Cause, cause) => {
  await handler({ attempt: await running(), stage: 0, task: 7, error: { Error: name, Cause } });
  expect(status()).toMatchObject({ state: 'failed', cause: expect.stringMatching(cause) });
  expect(status().cause).toMatch(/^Task 7 of stage 0 failed/);
});

it.each(['Sandbox.Timedout', 'Runtime.OutOfMemory'])(
  'advises more memory after %s only for a task, since the parameter reaches no other function',
  async (name) => {
    await handler({ attempt: await running(), stage: 0, task: 0, error: { Error: name } });
    expect(status().cause).toContain('Deploy with more memory');
    await handler({ attempt: await running(), error: { Error: name } });
    expect(status().cause).toContain('fewer files');
    expect(status().cause).not.toContain('Deploy with more memory');
  },
);

it('keeps the first cause, which is the most exact', async () => {
  const attempt = await running();
  await handler({ attempt, stage: 0, task: 0, error: { Error: 'Sandbox.Timedout' } });
  await handler({ attempt, error: { Error: 'States.ExceedToleratedFailureThreshold' } });
  await handler(ended(attempt.run, attempt));
  expect(status().cause).toContain('timed out');
});

it('ignores the end of a child execution, and of an attempt that has been retried since', async () => {
  const attempt = await running();
  await handler(ended('9c1f0a52-child', attempt));
  expect(status().state).toBe('running');
  await splitter({ attempt: { ...attempt, retry: 1 } });
  await handler(ended(attempt.run, attempt));
  expect(status()).toMatchObject({ state: 'running', retry: 1 });
});

it('writes the first status of an event that grew too old before the splitter ever ran', async () => {
  stepFunctions.rejects(awsError('ExecutionDoesNotExist', 400));
  await handler({
    requestContext: { condition: 'EventAgeExceeded' },
    requestPayload: upload('incoming/a', '1|a\n').event,
  });
  expect(status()).toMatchObject({
    state: 'failed',
    stateMachine: expect.any(String),
    cause: expect.stringContaining('throttling'),
  });
});
