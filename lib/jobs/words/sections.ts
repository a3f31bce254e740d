import { withoutContents } from './contents';
import type { Heading } from './headings';
import { isHtml, readHtml } from './html-text';
import { extentOfBook } from './licence';
import { plainHeadings } from './plain-text';

/** A stretch of a book. Each of the book's words is in exactly one. */
export interface Section {
  /** Null for the one section that is no chapter: the front matter, and the words of the chapters' headings. */
  readonly title: string | null;
  readonly text: string;
}

/** Takes HTML or plain text, and leaves out Gutenberg's header and licence. */
export function sectionsOf(book: string): Section[] {
  const source = book.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  const page = isHtml(source) ? readHtml(source) : { text: source, headings: [] };
  const { start, end } = extentOfBook(page.text);
  const text = page.text.slice(start, end);
  const marked = page.headings
    .filter((heading) => heading.start >= start && heading.end <= end)
    .map((heading): Heading => ({ ...heading, start: heading.start - start, end: heading.end - start }));

  // Some HTML editions set their headings as paragraphs, or the whole book as preformatted text.
  const fromMarkup = withoutContents(marked, text);
  const headings = fromMarkup.length > 0 ? fromMarkup : withoutContents(plainHeadings(text), text);
  const outside = [
    text.slice(0, headings[0]?.start),
    ...headings.map((heading) => text.slice(heading.start, heading.end)),
  ];
  return [
    { title: null, text: outside.join('\n').trim() },
    ...headings.map((heading, n) => ({
      title: heading.title,
      text: text.slice(heading.end, headings[n + 1]?.start).trim(),
    })),
  ];
}
