// Where Project Gutenberg's header stops and its licence starts, in the wordings of the 1990s and since.

const NAME = String.raw`PROJECT\s+GUTENBERG`;
/** The title in it may wrap onto a second line. */
const START = new RegExp(
  String.raw`\*{3}\s*START\s+OF\s+(?:TH(?:E|IS)\s+)?(?:COPYRIGHTED\s+)?${NAME}(?:[^*]{0,300}\*{3,}|.*)`,
  'i',
);
const SMALL_PRINT_START = /^.*START\W+THE SMALL PRINT/im;
const SMALL_PRINT_END = /\*END\W*THE\s+SMALL\s+PRINT!?(?:[^]{0,200}?\*END\*|.*)/i;
const END = new RegExp(
  [
    String.raw`\*{3}\s*END\s+OF\s+(?:TH(?:E|IS)\s+)?(?:COPYRIGHTED\s+)?${NAME}`,
    String.raw`^[ \t*]*(?:THE\s+)?END\s+(?:OF\s+)?(?:TH(?:E|IS)\s+)?(?:E-?TEXT\s+OF\s+)?${NAME}`,
    String.raw`^[ \t*]*START:\s+FULL\s+LICENSE`,
    String.raw`^[ \t]*THE\s+FULL\s+${NAME}\S*\s+LICENSE[ \t]*$`,
  ].join('|'),
  'im',
);

/** The stretch of a text that is the book itself. */
export function extentOfBook(text: string): { start: number; end: number } {
  const endAfter = (start: number): number => {
    const found = text.slice(start).search(END);
    return found < 0 ? text.length : start + found;
  };
  const marker = START.exec(text);
  let start = marker ? marker.index + marker[0].length : 0;
  let end = endAfter(start);

  // The small print of the oldest editions mostly ends the header, but some have it after the book.
  const smallPrint = SMALL_PRINT_END.exec(text.slice(start, end));
  if (smallPrint) {
    const after = start + smallPrint.index + smallPrint[0].length;
    const opening = text.slice(start, after).search(SMALL_PRINT_START);
    if (/\p{L}/u.test(text.slice(after, end)) || opening < 0) start = after;
    else end = start + opening;
  }
  return { start, end };
}
