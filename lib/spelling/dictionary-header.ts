import type { Entry } from './dictionary-syntax';

// A header is told from an entry by its words: `wrong,right` is made of these alone, and `wrogn,wrong` is not.
const WRONG = /^(misspell(ing|ed|t)?|wrong|incorrect|typo|error|mistake|bad|falsch|fehler)s?$/;
const RIGHT = /^(correct(ion|ed)?|right|fix(ed|e)?|good|replacement|suggestion|richtig|korrektur)s?$/;
const NEUTRAL =
  /^(word|wort|spelling|form|version|term|key|value|common|from|to|original|source|target|before|after|find|search|replace|with|should|be|input|output|old|new|col(umn)?|\d)s?$/;

/** Whether an entry is really the names of the columns, and if so, in which order. */
export function headerOrder({
  misspelling,
  corrections: [second = ''],
}: Entry): 'usual' | 'reversed' | undefined {
  const [left, right] = [wordsOf(misspelling), wordsOf(second)];
  const isName = (words: string[]): boolean =>
    words.length > 0 && words.every((word) => WRONG.test(word) || RIGHT.test(word) || NEUTRAL.test(word));
  if (!isName(left) || !isName(right)) return undefined;
  const has = (words: string[], kind: RegExp): boolean => words.some((word) => kind.test(word));
  const isUsual = has(left, WRONG) || has(right, RIGHT);
  return !isUsual && (has(left, RIGHT) || has(right, WRONG)) ? 'reversed' : 'usual';
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z\d])/g, '$1 $2').toLowerCase();
  return spaced.replace('mis-spel', 'misspel').match(/[^\s_()-]+/g) ?? [];
}
