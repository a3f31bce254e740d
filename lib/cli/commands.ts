import type { Command } from 'commander';

interface CommandEntry {
  readonly summary: string;
  /** Gives the command its arguments, flags and action. Called only for the command that is run. */
  readonly define: (command: Command) => Promise<void>;
}

export const COMMANDS: Readonly<Record<string, CommandEntry>> = {};
