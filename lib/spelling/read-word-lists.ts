import type { Store } from '../storage/store';
import { compileDictionary } from './dictionary';
import { compileLexicon, ENGLISH, englishLexicon } from './lexicon';
import { readWordFile } from './word-file';
import type { WordList, WordLists } from './word-lists';
import type { WordRule } from './word-rule';

export interface WordListOptions {
  readonly words: WordRule;
  /** `en`, or a location. */
  readonly lexicon?: string;
  readonly encoding?: string;
}

export interface LoadedWordLists {
  readonly lists: WordLists;
  /** For `correctionsOf`. */
  readonly entries: Buffer;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Reads and compiles a dictionary, and the lexicon if one is asked for. */
export async function readWordLists(
  store: Store,
  location: string,
  options: WordListOptions,
): Promise<LoadedWordLists> {
  const file = await readWordFile(store, location, 'dictionary', options.encoding);
  const { misspellings, entries, notes, warnings } = compileDictionary(file.text, options.words, location);
  const { lexicon, notes: lexiconNotes = [] } = await readLexicon(store, options);
  return {
    lists: { rule: options.words, misspellings, lexicon },
    entries,
    notes: [...file.notes, ...notes, ...lexiconNotes],
    warnings,
  };
}

async function readLexicon(
  store: Store,
  { lexicon, encoding }: WordListOptions,
): Promise<{ lexicon?: WordList; notes?: string[] }> {
  if (lexicon === undefined) return {};
  if (lexicon === ENGLISH) return { lexicon: englishLexicon() };
  const { text, notes } = await readWordFile(store, lexicon, 'lexicon', encoding);
  return { lexicon: compileLexicon(text.toString(), lexicon), notes };
}
