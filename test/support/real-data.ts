import { join } from 'node:path';

const folder = process.env.SPELLSIFT_TEST_DATA;

/** The path of one of the public files with known answers, which are not part of the project. */
export function realData(name) {
  return join(folder ?? '', name);
}

/** `describe`, where those files are at hand. */
export const describeWithRealData = folder ? describe : describe.skip;
