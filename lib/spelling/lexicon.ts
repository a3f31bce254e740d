import { readFileSync } from 'node:fs';
import { builtFile } from '../assets';
import { InputError } from '../errors';
import { type WordList, wordListOf } from './word-lists';
import { fold } from './word-rule';

/** The name of the lexicon that comes with spellsift. */
export const ENGLISH = 'en';

export function englishLexicon(): WordList {
  return readFileSync(builtFile('assets/lexicon-en.txt'));
}

/** One correct word a line. Anything after it, such as a frequency, is ignored. `text` has LF line ends. */
export function compileLexicon(text: string, location: string): WordList {
  const words = fold(text).match(/(?<=^[ \t"]*)[^\s",;|#]+/gm) ?? [];
  if (words.length === 0)
    throw new InputError(`The lexicon ${location} holds no word. It should have one on each line.`);
  if (words.filter((word) => word.includes('/')).length > words.length / 4) {
    throw new InputError(
      `The lexicon ${location} is a Hunspell dictionary of stems. Expand it to one word a line first, as unmunch does.`,
    );
  }
  return wordListOf(words);
}
