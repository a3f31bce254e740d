// A worker thread takes longer to start than the command takes to load, read its flags and plan. So for a large
// articles file, one starts before anything else is loaded. A wrong guess costs a little CPU time and no more.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { LOCAL_CHUNK_SIZE } from '../engine/chunks';
import { TaskThread } from '../engine/local/task-thread';

const [command, ...args] = process.argv.slice(2);
const usesEveryCore = !args.some((arg) => arg.startsWith('--workers'));
if (command === 'articles' && usesEveryCore && args.some(isLargeFile) && availableParallelism() > 1)
  TaskThread.startSpare();

function isLargeFile(path: string): boolean {
  try {
    return (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > LOCAL_CHUNK_SIZE;
  } catch {
    return false; // If it is an input, planning will say what is wrong with it.
  }
}
