import type { Command } from 'commander';
import { isBlank } from '../formats/bytes';
import { articles } from '../jobs/articles/job';
import { JUDGING_OPTIONS } from '../jobs/articles/options';
import { printableJson } from '../printable';
import { correctionsOf } from '../spelling/dictionary';
import { readWordLists } from '../spelling/read-word-lists';
import { type Misspelling, Scorer } from '../spelling/scorer';
import { isBad, type Score } from '../spelling/word-rule';
import { openStore } from '../storage/open-store';
import { formatShare, plural } from '../units';
import { addFlags, locationArgument, readFlags } from './flags';
import { print, tell } from './terminal';

interface Explanation extends Score {
  readonly verdict: 'good' | 'bad' | 'empty';
  readonly threshold: number;
  readonly misspellings: readonly (Misspelling & { readonly corrections: readonly string[] })[];
}

export function addExplainCommand(command: Command): void {
  command
    .description('Show how one text is judged: its misspelled words, their share, and the verdict.')
    .argument('<DICT>', articles.inputs.DICT ?? '')
    .argument('<TEXT>', 'the text itself, in quotes; put -- before one that starts with a dash')
    .showHelpAfterError('Put -- before a text that starts with a dash, or add --help to see the usage.');
  addFlags(command, JUDGING_OPTIONS);
  command
    .option('--json', 'print the explanation as JSON')
    .action(async (dictionary: string, text: string) => {
      const options = readFlags(command, JUDGING_OPTIONS);
      const { lists, entries, notes, warnings } = await readWordLists(
        openStore(),
        locationArgument(dictionary),
        options,
      );
      for (const note of notes) tell('note', note);
      for (const warning of warnings) tell('warning', warning);

      const scorer = new Scorer(lists);
      const score = scorer.score(text);
      const found = scorer.misspellings(text);
      const corrections = correctionsOf(entries, [...new Set(found.map(({ key }) => key))], lists.rule);
      const explanation: Explanation = {
        verdict: isBlank(text) ? 'empty' : isBad(score, options.threshold) ? 'bad' : 'good',
        threshold: options.threshold,
        ...score,
        misspellings: found.map((word) => ({ ...word, corrections: corrections.get(word.key) ?? [] })),
      };
      if (command.getOptionValue('json')) process.stdout.write(`${printableJson(explanation)}\n`);
      else
        print(...marked(text, found).split(/\r?\n/), '', ...wordLines(explanation), verdictLine(explanation));
    });
}

function marked(text: string, misspellings: readonly Misspelling[]): string {
  const pieces = misspellings.map(
    ({ word, start }, n) => `${text.slice(misspellings[n - 1]?.end ?? 0, start)}[${word}]`,
  );
  return pieces.join('') + text.slice(misspellings.at(-1)?.end ?? 0);
}

function wordLines({ misspellings }: Explanation): string[] {
  const lines = misspellings.map(({ word, corrections }) =>
    corrections.length > 0 ? `  ${word} → ${corrections.join(', ')}` : `  ${word} (no correction is known)`,
  );
  return lines.length > 0 ? [...new Set(lines), ''] : [];
}

function verdictLine({ verdict, words, misspelled, threshold }: Explanation): string {
  if (verdict === 'empty') return 'empty: there is no text, so the article would be dropped.';
  const comparison = verdict === 'bad' ? 'more than' : 'not more than';
  return `${verdict}: ${misspelled} of ${plural(words, 'word')} misspelled (${formatShare(misspelled, words)}), ${comparison} ${threshold}%.`;
}
