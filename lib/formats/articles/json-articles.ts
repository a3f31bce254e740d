import { isBlank } from '../bytes';
import { type ArticleFormat, ID_FIELDS } from './article';

/** JSON Lines: one object a line, with the text in a field. */
export function jsonArticles(textField: string): ArticleFormat {
  return {
    preamble: '',
    ending: '\n',
    parse(record) {
      const line = record.toString().replace(/^\uFEFF/, '');
      if (isBlank(line)) return undefined;
      const row = parseObject(line);
      if (!row) return { reason: 'not a JSON object', record };
      if (!Object.hasOwn(row, textField)) return { reason: 'no text field', record };
      const text = row[textField];
      return typeof text === 'string'
        ? { id: idOf(row, line), text, record }
        : { reason: 'the text is not a string', record };
    },
  };
}

export function parseObject(line: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null && !Array.isArray(value)
      ? (value as Record<string, unknown>)
      : undefined;
  } catch {
    return undefined;
  }
}

function idOf(row: Record<string, unknown>, line: string): string | null {
  const field = ID_FIELDS.find((name) => ['string', 'number'].includes(typeof row[name]));
  if (field === undefined) return null;
  const isExact = typeof row[field] === 'string' || Number.isSafeInteger(row[field]);
  return String(isExact ? row[field] : parseObject(withNumbersQuoted(line))?.[field]);
}

/** `JSON.parse` would round an id above 2^53. */
function withNumbersQuoted(json: string): string {
  let isInString = false;
  return json.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' ? token : `"${token}"`;
  });
}
