import { LIMITS } from '../limits';
import { recordTooLong, type Span } from './lines';

/** How to find the records of a format in which they may span lines. */
export interface Framing {
  /** Where the record at `start` ends, or undefined if it may go on past these bytes. */
  endOfRecord(bytes: Buffer, start: number, isLast: boolean): number | undefined;
  /** What to check when a record passes the limit. */
  readonly overlongAdvice: string;
}

/** Regroups blocks of lines into batches of records, line ends included. What is left at the end is one record. */
export async function* readRecords(
  blocks: AsyncIterable<Span>,
  framing: Framing,
  location: string,
): AsyncIterable<Span[]> {
  let held: Buffer[] = [];
  let heldLength = 0;
  let offset = 0;
  let worthScanningAt = 0;

  function scan(isLast: boolean): Span[] {
    const bytes = held.length === 1 ? held[0]! : Buffer.concat(held);
    const records: Span[] = [];
    let start = 0;
    while (start < bytes.length) {
      const end = framing.endOfRecord(bytes, start, isLast) ?? (isLast ? bytes.length : undefined);
      if ((end ?? bytes.length) - start > LIMITS.record) {
        throw recordTooLong(location, offset + start, framing.overlongAdvice);
      }
      if (end === undefined) break;
      records.push({ bytes: bytes.subarray(start, end), offset: offset + start });
      start = end;
    }
    heldLength = bytes.length - start;
    held = heldLength > 0 ? [Buffer.from(bytes.subarray(start))] : [];
    offset += start;
    // Scanning a long record again for every block would take quadratic time.
    worthScanningAt = Math.min(2 * heldLength, LIMITS.record);
    return records;
  }

  for await (const block of blocks) {
    if (heldLength === 0) offset = block.offset;
    heldLength += block.bytes.length;
    const isWorthScanning = heldLength >= worthScanningAt;
    held.push(isWorthScanning ? block.bytes : Buffer.from(block.bytes));
    if (isWorthScanning) yield scan(false);
  }
  if (heldLength > 0) yield scan(true);
}
