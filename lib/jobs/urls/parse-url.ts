// Splits a URL as RFC 3986 does. The built-in `URL` would rewrite it: it lower-cases the host, resolves `..`,
// adds a `/` and escapes characters.

export interface QueryParameter {
  /** As typed. */
  name: string;
  /** Decoded. Missing for a bare `flag`. */
  value?: string;
}

/** A part that the URL lacks is a missing key. */
export interface UrlParts {
  scheme?: string;
  domain?: string;
  path: string;
  fragment?: string;
  query_params_array?: QueryParameter[];
}

export const PART_NAMES: readonly string[] = [
  'scheme',
  'domain',
  'path',
  'fragment',
  'query_params_array',
] satisfies (keyof UrlParts)[];

/** Appendix B of the RFC, but with an empty scheme caught as one. */
const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
const SCHEME = /^[a-z][a-z0-9+.-]*$/i;
/** A user, a host and a port. The host may be in any script. */
const AUTHORITY = /^(?:\S*@)?(\[[\w:.%~-]+\]|[^\s\p{Cc}@:[\]\\<>"^`{|}]*)(?::\d*)?$/u;

/** Undefined if the text is no URL. */
export function parseUrl(url: string): UrlParts | undefined {
  const text = url.trim();
  const [, scheme, authority, path, query, fragment] = PARTS.exec(text)!;
  if (text === '' || (scheme !== undefined && !SCHEME.test(scheme))) return undefined;
  // Real traffic has raw spaces after the host. With no host either, it is just words.
  const domain =
    authority === undefined ? (/\s/.test(text) ? undefined : '') : AUTHORITY.exec(authority)?.[1];
  if (domain === undefined) return undefined;

  const parts = {} as UrlParts;
  if (scheme !== undefined) parts.scheme = scheme;
  if (domain !== '') parts.domain = domain;
  parts.path = urlDecoded(path!);
  if (fragment !== undefined) parts.fragment = urlDecoded(fragment);
  if (query !== undefined) parts.query_params_array = parametersOf(query);
  return parts;
}

function parametersOf(query: string): QueryParameter[] {
  const parameters: QueryParameter[] = [];
  for (const pair of query.split('&')) {
    const equals = pair.indexOf('=');
    if (equals >= 0)
      parameters.push({ name: pair.slice(0, equals), value: urlDecoded(pair.slice(equals + 1)) });
    else if (pair !== '') parameters.push({ name: pair });
  }
  return parameters;
}

const ESCAPES = /(?:%[0-9a-f]{2})+/gi;
/** Java replaces an encoded surrogate with one U+FFFD, where Node would put one for each byte. */
const SURROGATE = /%ED%[AB].(?:%[89AB].)?/gi;

/** As Java's `URLDecoder`, except that a stray `%` stays. */
function urlDecoded(text: string): string {
  const spaced = text.includes('+') ? text.replaceAll('+', ' ') : text;
  if (!spaced.includes('%')) return spaced;
  try {
    return decodeURIComponent(spaced);
  } catch {
    return spaced.replace(ESCAPES, (run) =>
      Buffer.from(run.replace(SURROGATE, '%FF').replaceAll('%', ''), 'hex').toString(),
    );
  }
}
