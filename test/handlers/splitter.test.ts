import { gzipSync } from 'node:zlib';
import { StartExecutionCommand } from '@aws-sdk/client-sfn';
import { handler } from '../../handlers/splitter';
import { GiB } from '../../lib/units';
import { awsError } from '../support/s3-mock';
import { json, MACHINE, objects, put, stepFunctions, upload } from './mock-bucket';

it('stores a plan and a running status, and starts an execution named after the run', async () => {
  const { event, attempt } = upload('incoming/a.txt', '1|teh\n');
  await handler(event);
  expect(json(`_work/${attempt.run}/plan.json`)).toMatchObject({
    job: 'articles',
    chunkSize: 16,
    options: { threshold: 30 },
  });
  expect(json('status/incoming/a.txt.json')).toMatchObject({
    state: 'running',
    run: attempt.run,
    job: 'articles',
  });
  expect(stepFunctions).toHaveReceivedCommandWith(StartExecutionCommand, {
    stateMachineArn: MACHINE,
    name: attempt.run,
    input: JSON.stringify({ attempt }),
  });
});

it('is content when that execution has come and gone', async () => {
  stepFunctions.rejects(awsError('ExecutionAlreadyExists', 400));
  await expect(handler(upload('incoming/a.txt', '1|a\n').event)).resolves.toBeUndefined();
});

it('throws any other refusal, so that Lambda delivers the event again', async () => {
  stepFunctions.rejects(awsError('ExecutionLimitExceeded', 400));
  await expect(handler(upload('incoming/a.txt', '1|a\n').event)).rejects.toThrow('ExecutionLimitExceeded');
  expect(json('status/incoming/a.txt.json').state).toBe('running');
});

it.each([
  ['replaced', () => put('incoming/a.txt', '2|b\n')],
  ['deleted', () => objects.delete('incoming/a.txt')],
])('fails the run of an upload that was %s before its event came', async (what, change) => {
  const { event } = upload('incoming/a.txt', '1|a\n');
  change();
  await handler(event);
  expect(json('status/incoming/a.txt.json')).toMatchObject({
    state: 'failed',
    cause: expect.stringContaining(`was ${what}`),
  });
  expect(stepFunctions.calls()).toEqual([]);
});

it.each([
  [8 * GiB, { state: 'running' }],
  [
    8 * GiB + 1,
    {
      state: 'failed',
      cause: expect.stringMatching(/big\.gz .* cannot be split .* limit for such a file is 8 GiB/),
    },
  ],
])('takes a gzip file of %i bytes as %j, from its head alone', async (size, status) => {
  const head = gzipSync('1|some words\n'.repeat(200_000), { level: 0 });
  await handler(upload('incoming/big.gz', head, size).event);
  expect(json('status/incoming/big.gz.json')).toMatchObject(status);
});

it('replaces a status that has been damaged', async () => {
  put('status/incoming/a.txt.json', 'not JSON');
  await handler(upload('incoming/a.txt', '1|a\n').event);
  expect(json('status/incoming/a.txt.json').state).toBe('running');
});
