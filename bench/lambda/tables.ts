import { cpus } from 'node:os';
import { formatBytes, formatCount, GiB, MiB } from '../../lib/units';
import { estimate, type Settings } from './cost-model';
import { MEASURED_PART_SIZE, type Measurements, type Requests } from './measure';

const TiB = 1024 * GiB;
const SIZES = { '1 GB': 1e9, '100 GB': 100e9, '1 TiB': TiB };
const MEMORIES = [512, 1024, 1769];
const CHUNK_SIZES = [64 * MiB, 256 * MiB, 512 * MiB, GiB];

/** The generated blocks of docs/cost.md, by name. */
export function tablesOf(measured: Measurements, defaults: Settings): Record<string, string> {
  return {
    runs: runs(measured, defaults),
    choices: choices(measured, defaults),
    measured: measurements(measured),
  };
}

function runs(measured: Measurements, defaults: Settings): string {
  const rows = Object.entries(SIZES).map(([name, bytes]) => {
    const { tasks, seconds, lambda, s3, stepFunctions, total } = estimate(bytes, defaults, measured);
    return [
      name,
      formatCount(tasks),
      duration(seconds),
      ...[lambda, s3, stepFunctions].map(dollars),
      `**${dollars(total)}**`,
    ];
  });
  return table(['Input', 'Tasks', 'Time', 'Lambda', 'S3 requests', 'Step Functions', 'Total'], rows);
}

function choices(measured: Measurements, defaults: Settings): string {
  const rows = CHUNK_SIZES.map((chunkSize) => [
    formatBytes(chunkSize),
    ...MEMORIES.map((memory) => {
      const { total, seconds } = estimate(TiB, { ...defaults, memory, chunkSize }, measured);
      const cell = `${dollars(total)}, ${duration(seconds)}`;
      return memory === defaults.memory && chunkSize === defaults.chunkSize ? `**${cell}**` : cell;
    }),
  ]);
  return table(['`chunkSize`', ...MEMORIES.map((memory) => `\`memory\` ${memory}`)], rows);
}

function measurements(measured: Measurements): string {
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toPrecision(3)} MB`;
  const requests = ({ writes, reads }: Requests): string => `${writes} writes or listings, ${reads} reads`;
  const rows = [
    ['Bundle', megabytes(measured.bundleBytes)],
    ['Bundle with the kernel and the English lexicon', megabytes(measured.zipContentBytes)],
    [
      'Cold start, from process start to handler loaded',
      `${Math.round(measured.coldStartSeconds * 1000)} ms`,
    ],
    ['CPU for a first task of one line', `${Math.round(measured.firstTaskCpuSeconds * 1000)} ms`],
    ['CPU per GB read, sorted and written through S3', `${(measured.cpuSecondsPerByte * 1e9).toFixed(1)} s`],
    [`Peak memory, with parts of ${formatBytes(MEASURED_PART_SIZE)}`, megabytes(measured.peakBytes)],
    ['S3 requests per task, besides one for each part', requests(measured.perTask)],
    ['S3 requests per run, by the splitter and finalizer', requests(measured.perRun)],
  ];
  const machine = `${cpus().length} cores of ${cpus()[0].model.trim()} (${process.arch}), Node ${process.versions.node}`;
  return `${table(['Classifier', 'Measured'], rows)}\n\nMeasured on ${machine}.`;
}

function dollars(amount: number): string {
  return `$${amount >= 0.1 ? amount.toFixed(2) : amount.toPrecision(2)}`;
}

function duration(seconds: number): string {
  return seconds < 90 ? `${Math.round(seconds)} s` : `${(seconds / 60).toFixed(1)} min`;
}

function table(titles: string[], rows: string[][]): string {
  const rule = titles.map((_, column) => (column === 0 ? '---' : '--:'));
  return [titles, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
