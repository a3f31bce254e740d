// Clears most words by their outline alone (see shadow.ts). A screen may keep a good word as a suspect, but
// it never clears a misspelled one. Both screens shorten the list in `starts` to the suspects.

import { starts } from './memory';
import { outlineOf } from './shadow';
import { hashOfVector } from './table';

// Without a lexicon, a word is innocent unless a misspelling has its outline. Each misspelling sets two bits
// in one u64 of a filter. With 60,000 of them, about one good word in 250 finds both of its bits set.
const FILTER_BITS: u64 = 15;
const FILTER = memory.data(8 << i32(FILTER_BITS), 64);

export function addToFilter(outline: v128): void {
  const hash = hashOfVector(outline);
  const bits = (u64(1) << firstBit(hash)) | (u64(1) << secondBit(hash));
  store<u64>(cellOf(hash), load<u64>(cellOf(hash), FILTER) | bits, FILTER);
}

/** 1 or 0. */
export function isInFilter(outline: v128): u32 {
  const hash = inline.always(hashOfVector(outline));
  const cell = load<u64>(cellOf(hash), FILTER);
  return u32((cell >> firstBit(hash)) & (cell >> secondBit(hash))) & 1;
}

export function screenByFilter(end: usize): usize {
  let suspects = starts;
  for (let next = starts; next < end; next += 4) {
    const word = load<u32>(next);
    store<u32>(suspects, word);
    suspects += inline.always(isInFilter(inline.always(outlineOf(v128.load(word))))) << 2;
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
v128.store(cacheLineOf(i8x16.splat(0)), i8x16.splat(-1), CACHE);

/** Every token of under 16 bytes that has this outline must be good. */
export function rememberAsGood(outline: v128): void {
  v128.store(cacheLineOf(outline), outline, CACHE);
}

export function screenByCache(end: usize): usize {
  let suspects = starts;
  for (let next = starts; next < end; next += 4) {
    const word = load<u32>(next);
    const shaded = v128.load(word);
    const outline = inline.always(outlineOf(shaded));
    const isNew = v128.any_true(v128.xor(outline, v128.load(inline.always(cacheLineOf(outline)), CACHE)));
    const isLongerThanOutline = i8x16.bitmask(shaded) == 0;
    store<u32>(suspects, word);
    suspects += (u32(isNew) | u32(isLongerThanOutline)) << 2;
  }
  return suspects;
}

function cacheLineOf(outline: v128): usize {
  return usize(inline.always(hashOfVector(outline)) >> (64 - CACHE_BITS)) << 4;
}
