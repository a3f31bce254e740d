export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const PIPE = 0x7c;

/** A record without the LF or CRLF that ends it. */
export function withoutLineEnd(bytes: Buffer): Buffer {
  let end = bytes.length;
  if (bytes[end - 1] === LF) end--;
  if (bytes[end - 1] === CR) end--;
  return bytes.subarray(0, end);
}

/** By Unicode's definition of white space, which unlike `trim()` leaves out U+FEFF. */
export function isBlank(text: string): boolean {
  return !/\P{White_Space}/u.test(text);
}
