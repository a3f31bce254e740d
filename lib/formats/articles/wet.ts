import { LIMITS } from '../../limits';
import { CR, isBlank, LF } from '../bytes';
import type { ArticleFormat } from './article';

// A WET record, from the WARC standard:
//
//   WARC/1.0␍␊ Name: value␍␊ … ␍␊ <Content-Length bytes of text> ␍␊␍␊

export const WARC_START = 'WARC/1.';
const TRAILER = '\r\n\r\n';
const LONGEST_HEADER = 64 * 1024;

interface Header {
  readonly fields: string;
  readonly bodyStart: number;
  readonly bodyEnd: number;
}

/** Common Crawl's extracted text. Only `conversion` records are articles. */
export const wet: ArticleFormat = {
  preamble: '',
  ending: TRAILER,
  framing: {
    overlongAdvice: 'Check its Content-Length.',
    endOfRecord(bytes, start, isLast) {
      const header = headerAt(bytes, start);
      if (header) {
        if (header.bodyEnd - start > LIMITS.record) return header.bodyEnd;
        const end = afterLineEnds(bytes, header.bodyEnd);
        if (end >= bytes.length && !isLast) return undefined;
        if (isWhole(bytes, header, end)) return end;
      }
      // It is damaged, unless more of its header is to come. The next record may begin even in mid-line.
      const next = bytes.indexOf(WARC_START, start + 1);
      return next < 0 ? undefined : next;
    },
  },
  parse(bytes) {
    const header = headerAt(bytes, 0);
    if (!header || !isWhole(bytes, header, afterLineEnds(bytes, header.bodyEnd))) {
      if (isBlank(bytes.toString())) return undefined;
      return {
        reason: startsRecord(bytes, 0) ? 'the record is cut short' : 'not a WARC record',
        record: bytes,
      };
    }
    if (field(header.fields, /^WARC-Type:(.*)/im) !== 'conversion') return undefined;
    return {
      id:
        field(header.fields, /^WARC-Target-URI:(.*)/im) ??
        field(header.fields, /^WARC-Record-ID:(.*)/im) ??
        null,
      text: bytes.subarray(header.bodyStart, header.bodyEnd),
      record: bytes.subarray(0, header.bodyEnd),
    };
  },
};

function headerAt(bytes: Buffer, start: number): Header | undefined {
  if (!startsRecord(bytes, start)) return undefined;
  const window = bytes.subarray(start, start + LONGEST_HEADER);
  let line = 0;
  do line = window.indexOf(LF, line) + 1;
  while (line > 0 && window[line] !== LF && !(window[line] === CR && window[line + 1] === LF));
  const fields = window.toString('utf8', 0, line);
  const length = field(fields, /^Content-Length:\s*(\d+)\s*$/im);
  const runsIntoNextRecord = /WARC\/1\.\d\r?\n/.test(fields.slice(1));
  if (length === undefined || runsIntoNextRecord) return undefined;
  const bodyStart = start + window.indexOf(LF, line) + 1;
  return { fields, bodyStart, bodyEnd: bodyStart + Number(length) };
}

/** Whether the body ends where its header says: at a trailer, the next record, or the end of the file. */
function isWhole(bytes: Buffer, { bodyEnd }: Header, end: number): boolean {
  return end === bytes.length || (end > bodyEnd && startsRecord(bytes, end));
}

function afterLineEnds(bytes: Buffer, at: number): number {
  while (bytes[at] === CR || bytes[at] === LF) at++;
  return at;
}

function startsRecord(bytes: Buffer, at: number): boolean {
  return bytes.toString('latin1', at, at + WARC_START.length) === WARC_START;
}

function field(fields: string, pattern: RegExp): string | undefined {
  return pattern.exec(fields)?.[1]?.trim();
}
