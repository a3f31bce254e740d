import { printable } from '../printable';

/** Markup that is safe to put in a page. Only `html` and `trusted` make it. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** A template in which every value is text, unless it is `Html` already. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.reduce((markup, piece, n) => markup + render(values[n - 1]) + piece));
}

/** For our own styles and scripts. Never for anything that came from a user. */
export function trusted(markup: string): Html {
  return new Html(markup);
}

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return printable(String(content).replace(/[\t\r\n]+/g, ' ')).replace(/[&<>"']/g, (char) => ENTITIES[char]!);
}
