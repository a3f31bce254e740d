import { LF, QUOTE, SPACE } from '../../formats/bytes';
import { csvFraming } from '../../formats/csv';
import type { Span } from '../../formats/lines';
import type { Framing } from '../../formats/records';
import { KiB } from '../../units';

// Where CSV records end, found many records at a time. `csvFraming` is the definition, and a property test
// holds this to it. A line starts either a record or inside a quoted field, and only the text before it can
// say which. So each chunk is scanned under both assumptions, and the answers are then chained in order.

const RUN_SIZE = 32 * KiB;

/** What a stretch of whole lines comes to, under one assumption about its start. */
export interface Outcome {
  /** The offset of the first record that starts in the stretch, or at its very end. */
  readonly firstRecord?: number;
  readonly endsInQuotes: boolean;
}

export interface QuoteScan {
  readonly ifOutside: Outcome;
  readonly ifInside: Outcome;
}

export async function scanQuotes(blocks: AsyncIterable<Span>, delimiter: string): Promise<QuoteScan> {
  let ifOutside: Outcome = { endsInQuotes: false };
  let ifInside: Outcome = { endsInQuotes: true };
  for await (const { bytes, offset } of blocks) {
    const ends: RecordEnds[] = [];
    const extend = ({ firstRecord, endsInQuotes: isInside }: Outcome): Outcome => {
      const { first, endsInQuotes } = (ends[Number(isInside)] ??= recordEnds(bytes, delimiter, isInside));
      const firstHere = isInside ? first && offset + first : offset;
      return { firstRecord: firstRecord ?? firstHere, endsInQuotes };
    };
    [ifOutside, ifInside] = [extend(ifOutside), extend(ifInside)];
  }
  return { ifOutside, ifInside };
}

/** For `readRecords`, to which a whole run of records is then one: a `Span` for each row would cost too much. */
export function runsOfRecords(delimiter: string): Framing {
  const single = csvFraming(delimiter);
  return {
    ...single,
    endOfRecord(bytes, start, isLast) {
      const { last } = recordEnds(bytes.subarray(start, start + RUN_SIZE), delimiter, false);
      return last === undefined ? single.endOfRecord(bytes, start, isLast) : start + last;
    },
  };
}

interface RecordEnds {
  readonly first?: number;
  readonly last?: number;
  readonly endsInQuotes: boolean;
}

const enum State {
  FieldStart,
  Unquoted,
  Quoted,
  /** Just past a quote in a quoted field: it closed the field, unless another follows. */
  Closing,
}

function recordEnds(bytes: Buffer, delimiter: string, startsInQuotes: boolean): RecordEnds {
  if (!bytes.includes(QUOTE)) {
    if (startsInQuotes) return { endsInQuotes: true };
    return {
      first: bytes.indexOf(LF) + 1 || undefined,
      last: bytes.lastIndexOf(LF) + 1 || undefined,
      endsInQuotes: false,
    };
  }
  const separator = delimiter.charCodeAt(0);
  let state = startsInQuotes ? State.Quoted : State.FieldStart;
  let first = 0;
  let last = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (state === State.Quoted) {
      if (byte === QUOTE) state = State.Closing;
    } else if (byte === LF) {
      last = at + 1;
      first ||= last;
      state = State.FieldStart;
    } else if (byte === separator) state = State.FieldStart;
    else if (byte === QUOTE && state !== State.Unquoted) state = State.Quoted;
    else if (byte !== SPACE || state !== State.FieldStart) state = State.Unquoted;
  }
  return { first: first || undefined, last: last || undefined, endsInQuotes: state === State.Quoted };
}
