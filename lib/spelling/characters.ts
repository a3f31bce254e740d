import { isAscii } from 'node:buffer';
import { fold } from './word-rule';

// The traits of a character, as kernel/characters.ts explains them.
const IS_SPACE = 1 << 21;
const IS_WORDLIKE = 1 << 22;
const IS_MARK = 1 << 23;
const IS_FOREIGN = 1 << 24;
export const IS_INTRICATE = 1 << 25;
const IS_EXEMPT = 1 << 26;

/**
 * Marks and the few letters that NFC joins to the character before (Hangul vowels and finals, two Kirat Rai
 * vowels); Σ, whose small form depends on its place; and U+FFFD, which stands for any number of invalid bytes.
 */
const DEPENDS_ON_NEIGHBOURS = /\p{M}|[\u1160-\u11FF]|\u{16D67}|\u{16D68}|Σ|\uFFFD/u;

/** Answers the kernel's questions about characters, for one list of misspellings. */
export class Characters {
  private alphabet: Set<string> | undefined;

  constructor(private readonly misspellings: Buffer) {}

  /** The folded form in the low 21 bits, and the traits above. Never 0, because NUL is exempt. */
  describe(codePoint: number): number {
    const character = String.fromCodePoint(codePoint);
    const folded = fold(character);
    if (codePoint < 0x80) return folded.charCodeAt(0) | asciiTraits(character);
    const isIntricate =
      DEPENDS_ON_NEIGHBOURS.test(character) ||
      character.normalize('NFC') !== character ||
      [...folded].length > 1;
    return (
      folded.codePointAt(0)! |
      (/\p{White_Space}/u.test(character) ? IS_SPACE : 0) |
      (/[\p{L}\p{M}\p{Nd}]/u.test(character) ? IS_WORDLIKE : 0) |
      (/\p{M}/u.test(character) ? IS_MARK : 0) |
      (/[\p{Ll}\p{M}’]/u.test(character) ? 0 : IS_EXEMPT) |
      (isIntricate ? IS_INTRICATE : 0) |
      (this.isForeign(folded) ? IS_FOREIGN : 0)
    );
  }

  private isForeign(folded: string): boolean {
    const alphabet = (this.alphabet ??= new Set(
      isAscii(this.misspellings) ? [] : elementsOf(this.misspellings.toString()),
    ));
    return elementsOf(folded).some((element) => !alphabet.has(element));
  }
}

/** The same answers, without the Unicode patterns, which take a millisecond each to compile. */
function asciiTraits(character: string): number {
  return (
    (/[\t-\r ]/.test(character) ? IS_SPACE : 0) |
    (/[a-z0-9]/i.test(character) ? IS_WORDLIKE : 0) |
    (/[a-z'-]/.test(character) ? 0 : IS_EXEMPT)
  );
}

/** What folded text is made of beyond ASCII, in a form that its neighbours cannot change. */
function elementsOf(folded: string): string[] {
  const beyondAscii = (text: string): string => text.replace(/[\0-\x7f]+/g, '');
  return [...beyondAscii(beyondAscii(folded).normalize('NFD').replaceAll('ς', 'σ'))];
}
