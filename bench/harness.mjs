// Times whole processes against each other.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BENCH = dirname(fileURLToPath(import.meta.url));
export const DATA = process.env.SPELLSIFT_BENCH_DATA ?? join(BENCH, 'data');
/** Emptied before every timed run. */
export const OUT = join(DATA, 'out');

const PEAK_FILE = join(DATA, 'peak-memory');

/** The command line that runs a script on this Node, and notes its peak memory. */
export function node(script, ...args) {
  return [process.execPath, '--require', join(BENCH, 'peak-memory.cjs'), script, ...args];
}

export function spellsift(...args) {
  return node(join(BENCH, '..', 'dist', 'cli.js'), ...args, '--quiet');
}

export function peer(file, ...args) {
  return node(join(BENCH, 'peers', file), ...args);
}

/** The path of a generated input. `make(path)` is called only if it is not there yet. */
export function cached(name, make) {
  const path = join(DATA, name);
  if (!existsSync(path)) {
    console.error(`making ${name}`);
    mkdirSync(DATA, { recursive: true });
    make(`${path}.unfinished`);
    renameSync(`${path}.unfinished`, path);
  }
  return path;
}

/** Runs one command into an empty OUT. Throws if it fails. */
export function runOnce([program, ...args]) {
  for (const path of [OUT, PEAK_FILE]) rmSync(path, { recursive: true, force: true });
  mkdirSync(OUT, { recursive: true });
  const env = { ...process.env, PEAK_MEMORY_FILE: PEAK_FILE };
  delete env.NODE_EXTRA_CA_CERTS; // Loading them would add the same delay to every start of Node, and blur the ratios.
  const started = performance.now();
  const { status, stderr, error } = spawnSync(program, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed: ${error ?? stderr}`);
  return {
    seconds,
    megabytes: existsSync(PEAK_FILE) ? Number(readFileSync(PEAK_FILE, 'utf8')) / 1e6 : undefined,
  };
}

/**
 * Takes `{ name: command }`. Runs each once untimed, to fill the page cache, and then all in turn for some rounds,
 * so that a busy moment hits all alike. Gives each one's median time and highest peak memory.
 */
export function race(commands, rounds = 5) {
  const entries = Object.entries(commands);
  const runs = new Map(entries.map(([name]) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, command] of entries) runs.get(name).push(runOnce(command));
  }
  rmSync(OUT, { recursive: true });
  return Object.fromEntries([...runs].map(([name, [, ...timed]]) => [name, summarise(timed)]));
}

function summarise(runs) {
  const times = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return {
    seconds: times[times.length >> 1],
    fastest: times[0],
    slowest: times.at(-1),
    megabytes: runs[0].megabytes && Math.max(...runs.map(({ megabytes }) => megabytes)),
  };
}

/** A race's results as a Markdown table. `extra` maps a column's title to a function of a result and its name. */
export function table(results, extra = {}) {
  const columns = {
    Seconds: ({ seconds }) => seconds.toPrecision(3),
    Range: ({ fastest, slowest }) => `${fastest.toPrecision(3)}–${slowest.toPrecision(3)}`,
    'Peak MB': ({ megabytes }) => megabytes?.toFixed(0) ?? '',
    ...extra,
  };
  const rows = [
    ['', ...Object.keys(columns)],
    ['---', ...Object.keys(columns).map(() => '--:')],
    ...Object.entries(results).map(([name, result]) => [
      name,
      ...Object.values(columns).map((cell) => cell(result, name)),
    ]),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
