import type { Command } from 'commander';
import { addJobCommand } from './job-command';

interface CommandEntry {
  readonly summary: string;
  /** Gives the command its arguments, flags and action. Called only for the command that is run. */
  readonly define: (command: Command) => Promise<void>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  articles: {
    summary: 'sort articles into good and bad',
    define: async (command) => addJobCommand(command, (await import('../jobs/articles/job')).articles),
  },
  vehicles: {
    summary: 'find vehicles whose fuel efficiency is off',
    define: async (command) => addJobCommand(command, (await import('../jobs/vehicles/job')).vehicles),
  },
  urls: {
    summary: 'split URLs into their parts',
    define: async (command) => (await import('./urls-command')).addUrlsCommand(command),
  },
  words: {
    summary: "count a book's words, by chapter",
    define: async (command) => addJobCommand(command, (await import('../jobs/words/job')).words),
  },
  run: {
    summary: 'run a pipeline module of your own',
    define: async (command) => (await import('./run-command')).addRunCommand(command),
  },
  explain: {
    summary: 'show how one text is judged',
    define: async (command) => (await import('./explain-command')).addExplainCommand(command),
  },
  submit: {
    summary: 'upload files to a deployed stack, and start a run there',
    define: async (command) => (await import('./stack/submit-command')).addSubmitCommand(command),
  },
  status: {
    summary: 'show how the runs on a deployed stack stand',
    define: async (command) => (await import('./stack/status-command')).addStatusCommand(command),
  },
  retry: {
    summary: 'finish a failed run on a deployed stack',
    define: async (command) => (await import('./stack/retry-command')).addRetryCommand(command),
  },
};
