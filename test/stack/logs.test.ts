import { corpus } from './corpus';
import { useStack } from './harness';

const stack = useStack({ environment: { SPELLSIFT_CHUNK_SIZE: '1KB' } });
const lines = () => stack.logs.map((line) => JSON.parse(line));

/** The sum that CloudWatch would make of a metric, by the embedded metric format. */
function metric(
  name,
  { Namespace = 'Spellsift', Dimensions = [{ Name: 'Stack', Value: 'spellsift-dev' }] } = {},
) {
  const declares = (line) =>
    line._aws?.CloudWatchMetrics.some(
      (group) =>
        group.Namespace === Namespace &&
        group.Metrics.some(({ Name }) => Name === name) &&
        group.Dimensions.some((names) => String(names) === String(Dimensions.map(({ Name }) => Name))) &&
        Dimensions.every(({ Name, Value }) => line[Name] === Value),
    );
  return lines()
    .filter(declares)
    .reduce((sum, line) => sum + line[name], 0);
}

/** Lines come through a pipe, which can be a moment behind the function's answer. */
async function untilLogged(start) {
  while (!lines().some(({ message }) => String(message).startsWith(start))) await new Promise(setImmediate);
}

it('a run logs one JSON object a line, with its run and task, and its counts as metrics', async () => {
  const { text } = corpus(60);
  const { run } = await stack.upload('incoming/logged', text);
  await untilLogged('run succeeded');
  expect(new Set(lines().map((line) => line.run))).toEqual(new Set([run]));
  expect(
    lines()
      .filter(({ message }) => message === 'task done')
      .map(({ task }) => task)
      .sort(),
  ).toEqual([0, 1]);
  const names = ['RunsSucceeded', 'Good', 'Bad', 'TasksDone', 'BytesRead'];
  expect(names.map((name) => metric(name))).toEqual([1, 40, 20, 2, Buffer.byteLength(text)]);
  expect(stack.logs.join()).not.toMatch(/plain|wierd/);
});

it('a failed run counts once toward the metric that its alarm watches', async () => {
  stack.inject(({ caller, key }) => caller === 'classifier' && key.startsWith('incoming/'), 'denied');
  await stack.upload('incoming/alarming', corpus(60).text);
  await untilLogged('run failed');
  const alarm = stack.template.get('FailedRunsAlarm');
  expect(metric(alarm.MetricName, alarm)).toBe(1);
});

it('a cause that quotes the input reaches the status, and no log', async () => {
  const { cause } = await stack.upload('incoming/private.jsonl', '{"confidential":"words"}\n');
  await untilLogged('run failed');
  expect(cause).toContain('confidential');
  expect(stack.logs.join()).not.toContain('confidential');
});
