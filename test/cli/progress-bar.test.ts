import { progressLine } from '../../lib/cli/progress-bar';

const MiB = 2 ** 20;
const stage = { name: 'sorting', tasks: 10, tasksDone: 0, bytes: 1000 * MiB, bytesDone: 0 };

it('shows bytes, rate and time left, counting the rate from where a resumed run began', () => {
  expect(progressLine({ ...stage, bytesDone: 200 * MiB }, { ...stage, bytesDone: 250 * MiB }, 5)).toBe(
    'sorting █████░░░░░░░░░░░░░░░ 25%  250 MiB of 1000 MiB  10 MiB/s  1:15 left',
  );
});

it('counts tasks in a stage that reads no input, and guesses no time before anything is done', () => {
  const shuffle = { ...stage, bytes: 0 };
  expect(progressLine(shuffle, shuffle, 1)).toBe('sorting ░░░░░░░░░░░░░░░░░░░░ 0%  0 of 10 tasks');
});
