// Finds the words of a text, 64 bytes at a time, with no branch that depends on a word.
//
// It writes a *shadow* of the text, in which ASCII letters and digits are lower-cased, white space is 0xFF and
// everything else is 0. A word's *outline* is its first 16 bytes of shadow, zeroed from the first space on.
// Punctuation at a word's end is zero like the padding, so no one needs to look for where the word ends:
//
//   text      "Teh,  don't -- go.
//   shadow    0teh0██don0t█00█go0█
//   starts     ^     ^        ^
//   outlines   teh0000000000000   don0t00000000000   go00000000000000

import { CR, LOWER_CASE, SMALL_A, TAB, ZERO } from './bytes';
import { masks, shadow, spaceMasks, starts } from './memory';
import { firstLanes } from './table';

export const SHADOW_SPACE: u8 = 0xff;
const BLOCK: usize = 64;

// V8 builds a vector constant afresh on every turn of a loop, but keeps one that was loaded in a register.
// A range test takes two: adding the first slides the range to the bottom of the signed bytes, below the second.
const CONSTANTS = memory.data(16 * 7, 16);
v128.store(CONSTANTS, i8x16.splat(LOWER_CASE), 0); // It is also the code of a space.
v128.store(CONSTANTS, i8x16.splat(i8(128 - SMALL_A)), 16);
v128.store(CONSTANTS, i8x16.splat(i8(128 + 26)), 32);
v128.store(CONSTANTS, i8x16.splat(i8(128 - ZERO)), 48);
v128.store(CONSTANTS, i8x16.splat(i8(128 + 10)), 64);
v128.store(CONSTANTS, i8x16.splat(i8(128 - TAB)), 80);
v128.store(CONSTANTS, i8x16.splat(i8(128 + CR - TAB + 1)), 96);

/**
 * Writes a text's shadow. It also writes a bit for each byte: to `masks` whether it is a letter or digit, and
 * to `spaceMasks` whether it is a space. Returns whether the text may hold a byte that is not ASCII.
 */
export function shade(text: usize, length: usize): bool {
  const lowerCase = v128.load(CONSTANTS, 0);
  const letterSlide = v128.load(CONSTANTS, 16);
  const letterLimit = v128.load(CONSTANTS, 32);
  const digitSlide = v128.load(CONSTANTS, 48);
  const digitLimit = v128.load(CONSTANTS, 64);
  const controlSlide = v128.load(CONSTANTS, 80);
  const controlLimit = v128.load(CONSTANTS, 96);
  const toShadow = shadow - text;
  const end = text + length;
  let allBits = lowerCase;
  let mask = masks;
  let maskOfSpaces = spaceMasks;
  do {
    const bytes = v128.load(text);
    const lowered = v128.or(bytes, lowerCase);
    const letters = i8x16.lt_s(i8x16.add(lowered, letterSlide), letterLimit);
    const wordlike = v128.or(letters, i8x16.lt_s(i8x16.add(bytes, digitSlide), digitLimit));
    const spaces = v128.or(
      i8x16.eq(bytes, lowerCase),
      i8x16.lt_s(i8x16.add(bytes, controlSlide), controlLimit),
    );
    v128.store(text + toShadow, v128.or(v128.and(lowered, wordlike), spaces));
    store<u16>(mask, i8x16.bitmask(wordlike));
    store<u16>(maskOfSpaces, i8x16.bitmask(spaces));
    allBits = v128.or(allBits, bytes);
    mask += 2;
    maskOfSpaces += 2;
    text += 16;
  } while (text < end);
  store<u8>(end + toShadow, SHADOW_SPACE);
  return i8x16.bitmask(allBits) != 0;
}

/**
 * Fills `starts` from the masks, and returns its end. Each run of bytes between ASCII spaces gets at most one
 * start: its first letter or digit, or with `keepsPunctuation` its first byte.
 */
export function findStarts(length: usize, keepsPunctuation: bool): usize {
  const alwaysStarts: u64 = keepsPunctuation ? ~0 : 0;
  const toSpaces = spaceMasks - masks;
  const end = shadow + length;
  let mask = masks;
  let nextStart = starts;
  let isAfterSpace: u64 = 1;
  for (let block = shadow; block < end; block += BLOCK, mask += 8) {
    const spaces = load<u64>(mask + toSpaces);
    const wordlike = load<u64>(mask) | (alwaysStarts & ~spaces);
    const punctuation = ~(spaces | wordlike);
    // Adding a bit to the bottom of a run of punctuation carries it to the byte after the run.
    const carried = ((spaces << 1) | isAfterSpace) + punctuation;
    isAfterSpace = (spaces >> 63) | u64(carried < punctuation);
    let found = carried & wordlike;
    if (end - block < BLOCK) found &= (u64(1) << (end - block)) - 1;
    nextStart = inline.always(listBits(found, u32(block), nextStart));
  }
  return nextStart;
}

export function outlineOf(shaded: v128): v128 {
  return firstLanes(shaded, ctz(i8x16.bitmask(shaded) | (1 << 16)));
}

/**
 * Appends `base` plus the position of each set bit. A block of prose has about eleven, and a loop that stopped
 * at the right one would be mispredicted every time, so this writes 14 regardless; the next block overwrites the rest.
 */
function listBits(bits: u64, base: u32, list: usize): usize {
  const end = list + (usize(popcnt(bits)) << 2);
  do {
    bits = inline.always(listSevenBits(bits, base, list));
    bits = inline.always(listSevenBits(bits, base, list + 28));
    list += 56;
  } while (bits);
  return end;
}

function listSevenBits(bits: u64, base: u32, list: usize): u64 {
  store<u32>(list, base + u32(ctz(bits)), 0);
  store<u32>(list, base + u32(ctz((bits &= bits - 1))), 4);
  store<u32>(list, base + u32(ctz((bits &= bits - 1))), 8);
  store<u32>(list, base + u32(ctz((bits &= bits - 1))), 12);
  store<u32>(list, base + u32(ctz((bits &= bits - 1))), 16);
  store<u32>(list, base + u32(ctz((bits &= bits - 1))), 20);
  store<u32>(list, base + u32(ctz((bits &= bits - 1))), 24);
  return bits & (bits - 1);
}
