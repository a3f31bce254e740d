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

import { CR, lanesBetween, LOWER_CASE, SPACE, TAB } from './bytes';
import { shadow, starts } from './memory';
import { firstLanes } from './table';

export const SHADOW_SPACE: u8 = 0xff;
const BLOCK: usize = 64;

/** Whether the last text given to `findWords` may hold a byte that is not ASCII. */
export let mayHoldNonAscii = false;

/**
 * Fills `shadow` and `starts`, and returns the end of `starts`. Each run of bytes between ASCII spaces gets at
 * most one start: its first letter or digit, or with `keepsPunctuation` its first byte.
 */
export function findWords(text: usize, length: usize, keepsPunctuation: bool): usize {
  const shadowStart = shadow;
  const alwaysStarts: u64 = keepsPunctuation ? ~0 : 0;
  let nextStart = starts;
  let isAfterSpace: u64 = 1;
  let allBits = i8x16.splat(0);

  for (let at: usize = 0; at < length; at += BLOCK) {
    const from = text + at;
    const to = shadowStart + at;
    const a = v128.load(from, 0);
    const b = v128.load(from, 16);
    const c = v128.load(from, 32);
    const d = v128.load(from, 48);
    allBits = v128.or(v128.or(allBits, a), v128.or(b, v128.or(c, d)));
    // Each of these yields its letters and digits in bits 0–15, and its spaces in bits 32–47.
    const first = inline.always(shade(a, to)) | (inline.always(shade(b, to + 16)) << 16);
    const second = inline.always(shade(c, to + 32)) | (inline.always(shade(d, to + 48)) << 16);
    const spaces = (first >> 32) | (second & 0xffffffff00000000);
    const wordlike = u64(u32(first)) | (second << 32) | (alwaysStarts & ~spaces);
    const punctuation = ~(spaces | wordlike);

    // Adding a bit to the bottom of a run of punctuation carries it to the byte after the run.
    const carried = ((spaces << 1) | isAfterSpace) + punctuation;
    isAfterSpace = (spaces >> 63) | u64(carried < punctuation);
    const inText: u64 = length - at < BLOCK ? (u64(1) << (length - at)) - 1 : ~0;
    nextStart = inline.always(listBits(carried & wordlike & inText, u32(to), nextStart));
  }

  store<u8>(shadowStart + length, SHADOW_SPACE);
  mayHoldNonAscii = i8x16.bitmask(allBits) != 0;
  return nextStart;
}

export function outlineOf(shaded: v128): v128 {
  return firstLanes(shaded, ctz(i8x16.bitmask(shaded) | (1 << 16)));
}

export function shadeOf(bytes: v128): v128 {
  const lowered = v128.or(bytes, i8x16.splat(LOWER_CASE));
  return v128.or(v128.and(lowered, inline.always(wordlikeLanes(bytes))), inline.always(spaceLanes(bytes)));
}

function shade(bytes: v128, to: usize): u64 {
  v128.store(to, inline.always(shadeOf(bytes)));
  const wordlike = u32(i8x16.bitmask(inline.always(wordlikeLanes(bytes))));
  const spaces = u32(i8x16.bitmask(inline.always(spaceLanes(bytes))));
  return u64(wordlike) | (u64(spaces) << 32);
}

function wordlikeLanes(bytes: v128): v128 {
  const letters = inline.always(lanesBetween(v128.or(bytes, i8x16.splat(LOWER_CASE)), 0x61, 0x7a));
  return v128.or(letters, inline.always(lanesBetween(bytes, 0x30, 0x39)));
}

function spaceLanes(bytes: v128): v128 {
  return v128.or(i8x16.eq(bytes, i8x16.splat(SPACE)), inline.always(lanesBetween(bytes, TAB, CR)));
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
