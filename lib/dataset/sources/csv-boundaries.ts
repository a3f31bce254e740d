import { LF, QUOTE, SPACE } from '../../formats/bytes';
import { closingQuote, csvFraming, endsField } from '../../formats/csv';
import type { Span } from '../../formats/lines';
import type { Framing } from '../../formats/records';
import { LIMITS } from '../../limits';
import { KiB } from '../../units';

// Where CSV records end, found many records at a time. `csvFraming` is the definition, and a property test
// holds this to it. A line starts either a record or inside a quoted field, and only the text before it can
// say which. So each chunk is scanned under both assumptions, and the answers are then chained in order.
// A quote that is open at a chunk's end may be a stray, and only the text after it can say, so that is read too.

const RUN_SIZE = 32 * KiB;

/** What a stretch of whole lines comes to, under one assumption about its start. */
export interface Outcome {
  /** The offset of a record that starts in the stretch, or at its very end: the first, stray quotes aside. */
  readonly firstRecord?: number;
  readonly endsInQuotes: boolean;
}

export interface QuoteScan {
  readonly ifOutside: Outcome;
  readonly ifInside: Outcome;
}

/** An outcome so far. */
interface Progress extends Outcome {
  /** The offset of the quote that is still open, if that is in the stretch. */
  readonly openQuote?: number;
}

/** `linesAfter` reads on from the end of the stretch. */
export async function scanQuotes(
  blocks: AsyncIterable<Span>,
  linesAfter: () => AsyncIterable<Span>,
  delimiter: string,
): Promise<QuoteScan> {
  let ifOutside: Progress = { endsInQuotes: false };
  let ifInside: Progress = { endsInQuotes: true };
  for await (const { bytes, offset } of blocks) {
    const ends: RecordEnds[] = [];
    const extend = ({ firstRecord, endsInQuotes: isInside, openQuote }: Progress): Progress => {
      const { first, endsInQuotes, open } = (ends[Number(isInside)] ??= recordEnds(
        bytes,
        delimiter,
        isInside,
      ));
      const firstHere = isInside ? first && offset + first : offset;
      return {
        firstRecord: firstRecord ?? firstHere,
        endsInQuotes,
        openQuote: open === undefined ? openQuote : offset + open,
      };
    };
    [ifOutside, ifInside] = [extend(ifOutside), extend(ifInside)];
  }
  const settled = async ({ firstRecord, endsInQuotes, openQuote }: Progress): Promise<Outcome> => ({
    firstRecord,
    endsInQuotes:
      endsInQuotes && (openQuote === undefined || !(await isStray(openQuote, linesAfter(), delimiter))),
  });
  return { ifOutside: await settled(ifOutside), ifInside: await settled(ifInside) };
}

/** Past the limit of a record it is left open, for the reader to refuse as it would in a single chunk. */
async function isStray(openQuote: number, later: AsyncIterable<Span>, delimiter: string): Promise<boolean> {
  for await (const { bytes, offset } of later) {
    if (offset - openQuote > LIMITS.record) return false;
    const close = closingQuote(bytes, -1);
    if (close >= 0) return !endsField(bytes, close, delimiter.charCodeAt(0));
  }
  return true;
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
  /** The last quote that opened a field. */
  readonly open?: number;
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
  let open: number | undefined;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (state === State.Quoted) {
      if (byte === QUOTE) state = State.Closing;
    } else if (byte === LF) {
      last = at + 1;
      first ||= last;
      state = State.FieldStart;
    } else if (byte === separator) state = State.FieldStart;
    else if (byte === QUOTE && state !== State.Unquoted) {
      if (state === State.FieldStart) open = at;
      state = State.Quoted;
    } else if (state === State.Closing && !endsField(bytes, at - 1, separator)) {
      const lineStart = (open ?? 0) + bytes.subarray(open, at).lastIndexOf(LF) + 1;
      if (lineStart === open) state = State.Unquoted;
      else {
        // The quote was a stray on an earlier line, so this line starts a record. It is read again as one.
        last = lineStart;
        first ||= last;
        at = lineStart - 1;
        state = State.FieldStart;
      }
    } else if (byte !== SPACE || state !== State.FieldStart) state = State.Unquoted;
  }
  return { first: first || undefined, last: last || undefined, open, endsInQuotes: state === State.Quoted };
}
