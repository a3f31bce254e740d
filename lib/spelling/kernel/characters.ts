// What the kernel knows of Unicode, it asks the host, once for each character that it meets. So it agrees
// with the JavaScript definition on every version of Unicode, and carries no tables.

/** The traits below, over the character's folded form. See ../characters.ts, which gives them the same values. */
declare function describeCharacter(codePoint: u32): u32;

export const FOLDED_FORM: u32 = (1 << 21) - 1;
export const IS_SPACE: u32 = 1 << 21;
/** A letter, mark or digit. */
export const IS_WORDLIKE: u32 = 1 << 22;
export const IS_MARK: u32 = 1 << 23;
/** No misspelling in the dictionary can hold it. */
export const IS_FOREIGN: u32 = 1 << 24;
/** How it folds depends on its neighbours, so the host folds any word that holds it. */
export const IS_INTRICATE: u32 = 1 << 25;
/** A word that holds it is not checked against the lexicon. */
export const IS_EXEMPT: u32 = 1 << 26;
/** Above the traits, `characterAt` puts the number of bytes that the character took. */
const WIDTH_SHIFT: u32 = 28;

const REPLACEMENT_CHARACTER: u32 = 0xfffd;
const DESCRIPTIONS = memory.data(0x110000 * 4, 4);

/** Describes the UTF-8 character at `at`. A byte that starts none, before `end`, is read as U+FFFD. */
export function characterAt(at: usize, end: usize): u32 {
  const bytes = load<u32>(at);
  if (!(bytes & 0x80)) return inline.always(describe(bytes & 0x7f, 1));
  const second = (bytes >> 8) & 0x3f;
  const third = (bytes >> 16) & 0x3f;
  if ((bytes & 0xc0e0) == 0x80c0 && at + 2 <= end) {
    const code = ((bytes & 0x1f) << 6) | second;
    if (code >= 0x80) return inline.always(describe(code, 2));
  } else if ((bytes & 0xc0c0f0) == 0x8080e0 && at + 3 <= end) {
    const code = ((bytes & 0x0f) << 12) | (second << 6) | third;
    if (code >= 0x800 && !isSurrogate(code)) return inline.always(describe(code, 3));
  } else if ((bytes & 0xc0c0c0f8) == 0x808080f0 && at + 4 <= end) {
    const code = ((bytes & 0x07) << 18) | (second << 12) | (third << 6) | ((bytes >> 24) & 0x3f);
    if (code >= 0x10000 && code <= 0x10ffff) return describe(code, 4);
  }
  return describe(REPLACEMENT_CHARACTER, 1);
}

export function widthOf(character: u32): usize {
  return character >> WIDTH_SHIFT;
}

export function isSurrogate(code: u32): bool {
  return (code & ~0x7ff) == 0xd800;
}

/** Writes a code point as UTF-8, and returns the address after it. */
export function putCharacter(to: usize, code: u32): usize {
  if (code < 0x80) {
    store<u8>(to, code);
    return to + 1;
  }
  const width: u32 = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  for (let n = width - 1; n > 0; n--) {
    store<u8>(to + n, 0x80 | (code & 0x3f));
    code >>= 6;
  }
  store<u8>(to, (0xf00 >> width) | code);
  return to + width;
}

function describe(code: u32, width: u32): u32 {
  let description = load<u32>(code << 2, DESCRIPTIONS);
  if (!description) {
    description = describeCharacter(code);
    store<u32>(code << 2, description, DESCRIPTIONS);
  }
  return description | (width << WIDTH_SHIFT);
}
