import type { StepFunction } from '../step';

/** Strings and comments, which are passed over whole, and the marks that show where parameters end. */
const TOKEN = /(["'`])(?:\\.|(?!\1).)*\1|\/\*.*?\*\/|\/\/[^\n]*|=>|[(){]/gs;
const OPENING_COMMENT = /^[\s{(]*(?:["']use strict["'];?\s*)?(?:\/\*+(.*?)\*\/|((?:\/\/[^\n]*\s*)+))/s;

/** A function's `doc` property, or else the comment that opens its body, in lines. */
export function docsOf(fn: StepFunction | undefined): string[] {
  if (!fn) return [];
  const text = typeof fn.doc === 'string' ? fn.doc : openingComment(Function.prototype.toString.call(fn));
  return text.trim() === ''
    ? []
    : text
        .trim()
        .split('\n')
        .map((line) => line.trim());
}

function openingComment(source: string): string {
  const [, block, lines = ''] = OPENING_COMMENT.exec(bodyOf(source)) ?? [];
  return block?.replace(/^[ \t]*\*+/gm, '') ?? lines.replace(/^\s*\/\/+/gm, '');
}

function bodyOf(source: string): string {
  let depth = 0;
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (depth === 0 && (token === '=>' || token === '{')) return source.slice(index + token.length);
  }
  return '';
}
