// What makes a heading the start of a chapter.

export interface ChapterName {
  readonly kind: 'chapter' | 'letter' | 'prologue' | 'epilogue';
  /** 0 for a prologue or an epilogue. */
  readonly number: number;
}

/** A heading that names a chapter, and the stretch of the book's text that it takes up. */
export interface Heading extends ChapterName {
  readonly title: string;
  readonly start: number;
  readonly end: number;
}

const SMALL = (
  'one|first two|second three|third four|fourth five|fifth six|sixth seven|seventh eight|eighth nine|ninth ' +
  'ten|tenth eleven|eleventh twelve|twelfth thirteen fourteen fifteen sixteen seventeen eighteen nineteen'
).split(' ');
const TENS = ['twent', 'thirt', 'fort', 'fift', 'sixt', 'sevent', 'eight', 'ninet'];
const SPELLED = new Map<string, number>([
  ...SMALL.flatMap((forms, n) =>
    (forms.includes('|') ? forms.split('|') : [forms, `${forms}th`]).map((form) => [form, n + 1] as const),
  ),
  ...TENS.flatMap((stem, n) => [`${stem}y`, `${stem}ieth`].map((form) => [form, 10 * (n + 2)] as const)),
  ['last', Number.MAX_SAFE_INTEGER],
]);
const ROMAN_DIGITS: Record<string, number> = { i: 1, v: 5, x: 10, l: 50, c: 100, d: 500, m: 1000 };

const ROMAN = '(?=[ivxlcdm])m?(?:cm|cd|d?c{0,4})(?:xc|xl|l?x{0,4})(?:ix|iv|v?i{0,4})(?<=[ivxlcdm])';
const IN_WORDS = `(?:(?:${TENS.join('|')})y[ -])?(?:${[...SPELLED.keys()].join('|')})`;
const NAME = new RegExp(
  String.raw`^[\s_*#=[(—–-]*(?:(chapter|chap\.|letter)[\s.:]*(?:(\d+)(?:st|nd|rd|th)?|(?:the )?(${IN_WORDS})|(${ROMAN}))` +
    String.raw`|(?:the )?(prologue|epilogue))(?![\p{L}\p{N}'’])`,
  'iu',
);
/** "Chapter 3 tells how" and "Letter I wrote" are sentences. */
const SENTENCE_GOES_ON = /^[,;]?\s+\p{Ll}/u;

/** The chapter that a text starts by naming, if it does. */
export function chapterNamedBy(text: string): ChapterName | undefined {
  const match = NAME.exec(text);
  if (!match || SENTENCE_GOES_ON.test(text.slice(match[0].length))) return undefined;
  const [, word, arabic, spelled, roman, unnumbered] = match.map((group: string | undefined) =>
    group?.toLowerCase(),
  );
  if (unnumbered) return { kind: unnumbered as ChapterName['kind'], number: 0 };
  const number = arabic
    ? Number(arabic)
    : roman
      ? fromRoman(roman)
      : spelled!.split(/[ -]/).reduce((sum, part) => sum + SPELLED.get(part)!, 0);
  return { kind: word === 'letter' ? 'letter' : 'chapter', number };
}

/** On one line, and without the marks that plain text uses for emphasis or for a picture. */
export function tidied(title: string): string {
  const bare = title
    .replace(/[_\u00AD]/g, '')
    .replace(/\s+/g, ' ')
    .replace(/^[ *#=[—–-]+|[ *#=]+$/g, '');
  return bare.includes('[') ? bare : bare.replace(/ ?\]$/, '');
}

function fromRoman(numeral: string): number {
  const digits = [...numeral].map((letter) => ROMAN_DIGITS[letter]!);
  return digits.reduce((sum, digit, n) => sum + (digit < (digits[n + 1] ?? 0) ? -digit : digit), 0);
}
