import picomatch from 'picomatch';

/** Shell-style globs: `*`, `?`, `[a-z]`, `{a,b}` and `**`. In a module of its own so that it loads on demand. */
export function matcherFor(pattern: string): (path: string) => boolean {
  const literalParentheses = pattern.replace(/[()|]/g, '\\$&');
  return picomatch(literalParentheses, { nonegate: true, noextglob: true });
}
