// Clears most words by their outline alone (see shadow.ts). A screen may keep a good word as a suspect, but
// it never clears a misspelled one. Both screens shorten the list in `starts` to the suspects.
//
// The outlines are listed in a pass of their own. That keeps the loop that waits for memory short, so the CPU
// has many words' loads in flight at once.

import { PIECE, starts } from './memory';
import { outlineOf } from './shadow';
import { hashOfHalves, hashOfVector, MIXER } from './table';

/** A vector for each entry of `starts`. */
const OUTLINES = memory.data(i32(PIECE / 2 + 64) * 16, 64);

function listOutlines(end: usize): void {
  for (let next = starts, to = OUTLINES; next < end; next += 16, to += 64) {
    v128.store(to, inline.always(outlineOf(v128.load(load<u32>(next, 0)))), 0);
    v128.store(to, inline.always(outlineOf(v128.load(load<u32>(next, 4)))), 16);
    v128.store(to, inline.always(outlineOf(v128.load(load<u32>(next, 8)))), 32);
    v128.store(to, inline.always(outlineOf(v128.load(load<u32>(next, 12)))), 48);
  }
}

function hashAt(outline: usize): u64 {
  return inline.always(hashOfHalves(load<u64>(outline, 0), load<u64>(outline, 8)));
}

// Without a lexicon, a word is innocent unless a misspelling has its outline. This is a Bloom filter in which
// a hash picks one u64 cell, and one of a thousand ready-made patterns of four bits to set in it.
const CELL_BITS: u64 = 14;
const CELLS = memory.data(8 << i32(CELL_BITS), 64);
const PATTERN_BITS: u64 = 10;
const PATTERNS = memory.data(8 << i32(PATTERN_BITS), 64);

for (let n: u64 = 0, seed = MIXER; n < 4 << PATTERN_BITS; n++) {
  seed = (seed ^ (seed >> 32)) * MIXER;
  const pattern = usize(n >> 2) << 3;
  store<u64>(pattern, load<u64>(pattern, PATTERNS) | (u64(1) << (seed >> 58)), PATTERNS);
}

export function addToFilter(outline: v128): void {
  const hash = hashOfVector(outline);
  store<u64>(cellOf(hash), load<u64>(cellOf(hash), CELLS) | patternOf(hash), CELLS);
}

export function isInFilter(hash: u64): bool {
  return (inline.always(patternOf(hash)) & ~load<u64>(cellOf(hash), CELLS)) == 0;
}

export function screenByFilter(end: usize): usize {
  listOutlines(end);
  let suspects = starts;
  for (let next = starts, outline = OUTLINES; next < end; next += 4, outline += 16) {
    store<u32>(suspects, load<u32>(next));
    suspects += usize(inline.always(isInFilter(inline.always(hashAt(outline))))) << 2;
  }
  return suspects;
}

function cellOf(hash: u64): usize {
  return usize(hash >> (64 - CELL_BITS)) << 3;
}

function patternOf(hash: u64): u64 {
  return load<u64>(
    usize(hash >> (61 - CELL_BITS - PATTERN_BITS)) & ((8 << usize(PATTERN_BITS)) - 8),
    PATTERNS,
  );
}

// With a lexicon, a word is a suspect unless it has been found good before. A cache remembers the outlines of
// such words, one for each hash.
const CACHE_BITS: u64 = 16;
const CACHE = memory.data(16 << i32(CACHE_BITS), 64);

// A token of punctuation alone has an outline of zeros, which must not pass for what an empty cache holds.
v128.store(placeInCache(0), i8x16.splat(-1), CACHE);

/** Every token of under 16 bytes that has this outline must be good. */
export function rememberAsGood(outline: v128): void {
  v128.store(placeInCache(hashOfVector(outline)), outline, CACHE);
}

export function screenByCache(end: usize): usize {
  listOutlines(end);
  let suspects = starts;
  for (let next = starts, outline = OUTLINES; next < end; next += 4, outline += 16) {
    const word = load<u32>(next);
    const cached = v128.load(placeInCache(inline.always(hashAt(outline))), CACHE);
    const isNew = v128.any_true(v128.xor(v128.load(outline), cached));
    const isLongerThanOutline = i8x16.bitmask(v128.load(word)) == 0;
    store<u32>(suspects, word);
    suspects += (u32(isNew) | u32(isLongerThanOutline)) << 2;
  }
  return suspects;
}

function placeInCache(hash: u64): usize {
  return usize(hash >> (64 - CACHE_BITS)) << 4;
}
