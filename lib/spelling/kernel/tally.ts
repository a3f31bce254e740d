// What a task has seen so far. ../tally.ts reads it. Counts are f64, which is exact up to 2^53 and is
// what JavaScript wants.

import { LF } from './bytes';
import { allocate } from './memory';
import { Slot, Table } from './table';

const SHARES: usize = 101;

@unmanaged
class Tally {
  records: f64;
  good: f64;
  bad: f64;
  empty: f64;
  words: f64;
  misspelled: f64;
  /** How many different misspelled words are counted. */
  distinct: f64;
  /** Misspelled words for which there was no room. */
  uncounted: f64;
  // Then an f64 for each of the SHARES: articles by their share of misspelled words, rounded up to a percentage.
}

const TALLY_SIZE = offsetof<Tally>() + SHARES * 8;
export const tally = changetype<Tally>(allocate(TALLY_SIZE));

/** For each distinct misspelled word, in the order met: its count, and its slot. */
let counts: usize = 0;
let slots: usize = 0;

// Words that the lexicon lacks have no slot in the dictionary's table, so they get one here, while there is room.
const MAX_STRANGERS: u32 = 60_000;
const LONGEST_STRANGER: usize = 63;
const strangers = Table.withRoomFor(MAX_STRANGERS);
const strangerText = allocate(usize(MAX_STRANGERS) * (LONGEST_STRANGER + 1));
let strangerTextEnd = strangerText;
let strangerCount: u32 = 0;

export function makeRoomToTally(misspellings: u32): void {
  counts = allocate((misspellings + MAX_STRANGERS) * 8);
  slots = allocate((misspellings + MAX_STRANGERS) * 4);
}

export function tallyShare(misspelled: u32, words: u32): void {
  const percent = misspelled ? usize((u64(misspelled) * 100 + words - 1) / words) : 0;
  increment(changetype<usize>(tally) + offsetof<Tally>() + percent * 8);
  tally.words += words;
  tally.misspelled += misspelled;
}

export function tallyWord(slot: Slot): void {
  if (!slot.tallied) {
    store<Slot>(slots + usize(tally.distinct) * 4, slot);
    store<f64>(counts + usize(tally.distinct) * 8, 0);
    slot.tallied = u32(++tally.distinct);
  }
  increment(counts + (slot.tallied - 1) * 8);
}

export function tallyStranger(word: usize, length: usize): void {
  const slot = strangers.slotFor(word, length);
  if (!slot.word) {
    if (strangerCount == MAX_STRANGERS || length > LONGEST_STRANGER) {
      tally.uncounted++;
      return;
    }
    slot.word = strangerTextEnd;
    memory.copy(strangerTextEnd, word, length);
    store<u8>(strangerTextEnd + length, LF);
    strangerTextEnd += length + 1;
    strangerCount++;
  }
  tallyWord(slot);
}

export function clearTally(): void {
  for (let n: usize = 0; n < usize(tally.distinct); n++) {
    const slot = load<Slot>(slots + n * 4);
    slot.tallied = 0;
    if (slot.word >= strangerText && slot.word < strangerTextEnd) slot.word = 0;
  }
  strangerTextEnd = strangerText;
  strangerCount = 0;
  memory.fill(changetype<usize>(tally), 0, TALLY_SIZE);
}

export function tallyAddress(): usize {
  return changetype<usize>(tally);
}

export function talliedCounts(): usize {
  return counts;
}

/** The address of the nth distinct word, which ends with LF. */
export function talliedWord(n: usize): usize {
  return load<Slot>(slots + n * 4).word;
}

function increment(counter: usize): void {
  store<f64>(counter, load<f64>(counter) + 1);
}
