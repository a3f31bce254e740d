import { LF } from './bytes';
import { allocate } from './memory';
import { firstLanes } from './vectors';

/** 2^64 over the golden ratio: multiplying by it spreads every bit of a number into the top bits. */
const MIXER: u64 = 0x9e3779b97f4a7c15;

/** One place in a table. */
@unmanaged
export class Slot {
  /** The address of a word that ends with LF, or 0 if the slot is free. */
  word: usize;
  /** How often the current task has met it. */
  count: u32;
}

/** A set of words, open-addressed and at most half full. */
@unmanaged
export class Table {
  private slots: usize;
  private bits: u32;

  static withRoomFor(words: u32): Table {
    const table = changetype<Table>(allocate(offsetof<Table>()));
    table.bits = 33 - clz(words | 1);
    table.slots = allocate(offsetof<Slot>() << table.bits);
    return table;
  }

  /** Call before filling much of it. A page that is read before it is written costs the system two faults, not one. */
  claimPages(): void {
    memory.fill(this.slots, 0, offsetof<Slot>() << this.bits);
  }

  /** The slot that holds a word, or the free one where it belongs. Only equal bytes are a match. */
  slotFor(word: usize, length: usize): Slot {
    const lastIndex = (u32(1) << this.bits) - 1;
    let index = u32(hashOf(word, length) >> (64 - this.bits));
    let slot = changetype<Slot>(this.slots + index * offsetof<Slot>());
    while (slot.word && !isSameWord(slot.word, word, length)) {
      index = (index + 1) & lastIndex;
      slot = changetype<Slot>(this.slots + index * offsetof<Slot>());
    }
    return slot;
  }

  /**
   * Reads the memory that looking up a word of this hash will likely need: two slots' words. Done for many
   * words in a row, their cache misses overlap. The caller must use the result, or the reads are optimised away.
   */
  touch(hash: u64): u8 {
    const slot = this.slots + u32(hash >> (64 - this.bits)) * offsetof<Slot>();
    return load<u8>(changetype<Slot>(slot).word) | load<u8>(changetype<Slot>(slot + offsetof<Slot>()).word);
  }

  has(word: usize, length: usize): bool {
    return this.slotFor(word, length).word != 0;
  }
}

/** Up to 16 bytes, this is `hashOfVector` of the word padded with zeros. */
function hashOf(word: usize, length: usize): u64 {
  let hash: u64 = 0;
  for (; length > 16; word += 8, length -= 8) hash = rotl((hash ^ load<u64>(word)) * MIXER, 29);
  return hash * MIXER + hashOfVector(firstLanes(v128.load(word), u32(length)));
}

/** Use its top bits. */
export function hashOfVector(bytes: v128): u64 {
  return (u64(i64x2.extract_lane(bytes, 0)) + rotl<u64>(i64x2.extract_lane(bytes, 1), 29)) * MIXER;
}

/** A stored word that is shorter differs at its LF, so this never reads more than a vector past it. */
function isSameWord(stored: usize, word: usize, length: usize): bool {
  for (; length > 16; stored += 16, word += 16, length -= 16) {
    if (v128.any_true(v128.xor(v128.load(stored), v128.load(word)))) return false;
  }
  const difference = firstLanes(v128.xor(v128.load(stored), v128.load(word)), u32(length));
  return !v128.any_true(difference) && load<u8>(stored + length) == LF;
}
