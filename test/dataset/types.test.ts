import { mkdirSync, symlinkSync } from 'node:fs';
import ts from 'typescript';
import { ROOT } from '../support/cli';
import { scratch } from '../support/scratch';

const USE = `
import { Context, type Dataset, type PipelineModule } from 'spellsift';
const sc = new Context();
const marks = sc.parallelize([['math', 55]]);
const joined: Dataset<[string, [number, boolean | null]]> = marks.leftOuterJoin(sc.parallelize([['math', true]]));
const sums: Promise<[[string, number], number][]> = sc.textFile('a').map((line) => [[line, 1], 1]).reduceByKey((a, b) => a + b).sortByKey().collect();
const lengths: Dataset<[string, number]> = marks.aggregateByKey(0, (n, mark) => n + mark, (a, b) => a + b);
const words: Dataset<string> = sc.textFile('a').flatMap((line) => line.split(' '));
const pairs: Dataset<[string, number]> = words.flatMap((word) => [[word, 1]]);
const total: Promise<number> = sc.parallelize([1, 2]).reduce((a, b) => a + b);
const counts = marks.mapValues(() => 1).reduceByKey((a, b) => a + b);
const means = marks.aggregateByKey([0, 0], ([sum, n], mark) => [sum + mark, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]]);
const module: PipelineModule = (given, [path]) => ({ lines: given.textFile(path), joined });
// @ts-expect-error Lines are not pairs.
words.groupByKey();
// @ts-expect-error The values are numbers.
marks.mapValues((mark) => mark.length);
// @ts-expect-error The keys differ in type.
marks.join(sc.parallelize([[1, 1]]));
// @ts-expect-error It is not public.
marks.step;
`;

it("the package's types follow rows through steps, and keep pair steps to pairs", () => {
  const at = scratch({ 'use.ts': USE });
  mkdirSync(at('node_modules'));
  symlinkSync(ROOT, at('node_modules/spellsift'));
  const options = {
    strict: true,
    noEmit: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: ['node'],
    typeRoots: [`${ROOT}/node_modules/@types`],
  };
  const program = ts.createProgram([at('use.ts')], options);
  const ours = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('/node_modules/'));
  const errors = ours.flatMap((file) => program.getSemanticDiagnostics(file));
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});
