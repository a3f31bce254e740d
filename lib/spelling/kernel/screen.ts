// Clears most words by their outline alone (see shadow.ts). A screen may keep a good word as a suspect, but
// it never clears a misspelled one. Both screens shorten the list in `starts` to the suspects.
//
// The outlines are listed in a pass of their own. That keeps the loop that waits for memory short, so the CPU
// has many words' loads in flight at once.

import { PIECE, starts } from './memory';
import { outlineOf } from './shadow';
import { hashOfHalves, hashOfVector } from './table';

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

// Without a lexicon, a word is innocent unless a misspelling has its outline. Each misspelling sets two bits
// in one u64 of a filter. With 60,000 of them, about one good word in 250 finds both of its bits set.
const FILTER_BITS: u64 = 15;
const FILTER = memory.data(8 << i32(FILTER_BITS), 64);

export function addToFilter(outline: v128): void {
  const hash = hashOfVector(outline);
  const bits = (u64(1) << firstBit(hash)) | (u64(1) << secondBit(hash));
  store<u64>(cellOf(hash), load<u64>(cellOf(hash), FILTER) | bits, FILTER);
}

export function isInFilter(hash: u64): bool {
  const cell = load<u64>(cellOf(hash), FILTER);
  return ((cell >> firstBit(hash)) & (cell >> secondBit(hash)) & 1) != 0;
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
  return usize(hash >> (64 - FILTER_BITS)) << 3;
}

// A shift uses only the low six bits of its count.
function firstBit(hash: u64): u64 {
  return hash >> (58 - FILTER_BITS);
}

function secondBit(hash: u64): u64 {
  return hash >> (52 - FILTER_BITS);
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
