// Counts a text's words and misspellings: find the words, clear most of them at a glance, examine the rest.

import { CR, findNonAscii, lanesEqual, SPACE, TAB } from './bytes';
import { PIECE, shadow, starts } from './memory';
import { isInFilter, rememberAsGood, screenByCache, screenByFilter } from './screen';
import { findStarts, outlineOf, shade, SHADOW_SPACE } from './shadow';
import { firstLanes, hashOfVector } from './table';
import { counts, countWords, hasLexicon, isExact, isListed, lexicon, misspellings } from './words';

/** Leaves its answer in `counts`. */
export function score(text: usize, end: usize, isTallied: bool): void {
  counts.words = 0;
  counts.misspelled = 0;
  counts.isTallied = isTallied;
  while (text < end) {
    let cut = min(text + PIECE, end);
    while (cut < end && !isAsciiSpace(load<u8>(cut))) cut++;
    scorePiece(text, cut);
    text = cut;
  }
}

function scorePiece(text: usize, end: usize): void {
  const mayHoldNonAscii = shade(text, end - text);
  const startsEnd = findStarts(end - text, isExact);
  counts.words += u32(startsEnd - starts) >> 2;
  if (mayHoldNonAscii) takeOutNonAscii(text, end);

  const suspectsEnd = hasLexicon() ? screenByCache(startsEnd) : screenByFilter(startsEnd);
  if (suspectsEnd - starts > 4) warmUpTables(suspectsEnd);
  for (let next = starts; next < suspectsEnd; next += 4) examine(load<usize>(next), text - shadow);
}

/** Settles one word of the shadow. */
function examine(word: usize, toText: usize): void {
  const length = endOfRun(word) - word;
  if (length == 0) return; // It was blanked out.
  const outline = outlineOf(v128.load(word));
  const zeros = lanesEqual(outline, 0);
  const letters = ctz(zeros);
  // If only punctuation follows its letters and digits, the shadow is the word's folded form.
  if (length < 16 && popcnt(zeros) + letters == 16) {
    if (!hasLexicon() && !isExact) {
      isListed(misspellings.slotFor(word, letters));
      return;
    }
    if (hasLexicon() && !isInFilter(hashOfVector(outline)) && lexicon.has(word, letters)) {
      rememberAsGood(outline);
      return;
    }
  }
  counts.words--; // It is about to be counted again.
  countWords(word + toText, word + toText + length);
}

const TOUCHED = memory.data(1);

/** The tables are larger than the CPU's near caches, and waiting for each suspect's slot in turn is slow. */
function warmUpTables(suspectsEnd: usize): void {
  let touched: u8 = 0;
  for (let next = starts; next < suspectsEnd; next += 4) {
    const hash = hashOfVector(outlineOf(v128.load(load<usize>(next))));
    touched |= misspellings.touch(hash);
    if (hasLexicon()) touched |= lexicon.touch(hash);
  }
  store<u8>(TOUCHED, touched);
}

/** Counts each run that holds a byte beyond ASCII by the full rule, and blanks it out of the shadow. */
function takeOutNonAscii(text: usize, end: usize): void {
  const toShadow = shadow - text;
  let at = findNonAscii(text, end);
  while (at < end) {
    while (at > text && load<u8>(at + toShadow - 1) != SHADOW_SPACE) at--;
    const runEnd = endOfRun(at + toShadow) - toShadow;
    const hadLetterOrDigit = blankOut(at + toShadow, runEnd + toShadow);
    counts.words -= u32(hadLetterOrDigit || isExact); // `findStarts` took it for one word.
    countWords(at, runEnd);
    at = findNonAscii(runEnd, end);
  }
}

/** The first space in the shadow from `at` on. */
function endOfRun(at: usize): usize {
  let spaces = i8x16.bitmask(v128.load(at));
  while (!spaces) {
    at += 16;
    spaces = i8x16.bitmask(v128.load(at));
  }
  return at + ctz(spaces);
}

/** Turns a run of shadow into spaces, and says whether it held anything but zeros. */
function blankOut(at: usize, end: usize): bool {
  let held = i8x16.splat(0);
  for (; at < end; at += 16) {
    const inRun = firstLanes(i8x16.splat(-1), u32(min<usize>(end - at, 16)));
    const shaded = v128.load(at);
    held = v128.or(held, v128.and(shaded, inRun));
    v128.store(at, v128.or(shaded, inRun));
  }
  return v128.any_true(held);
}

function isAsciiSpace(byte: u8): bool {
  return byte == SPACE || (byte >= TAB && byte <= CR);
}
