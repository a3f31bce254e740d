// Builds everything that the package ships into dist/. A step whose inputs have not changed is skipped.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundles } from './bundles.mjs';
import { englishLexicon } from './english-lexicon.mjs';

const KERNEL = 'lib/spelling/kernel';

const require = createRequire(import.meta.url);
process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

async function bundle() {
  for (const { path, text } of await bundles()) {
    if (path.endsWith('cli.js')) save(path, `#!/usr/bin/env node\n${text}`, 0o755);
    else save(path, text);
  }
}

function compileKernel(output) {
  const speed = ['-O3', '--noAssert', '--enable', 'simd', '--zeroFilledMemory'];
  const noRuntime = ['--runtime', 'stub', '--use', 'abort='];
  // 112 warns of vectors in exported functions. Ours pass between the kernel's own files, never to JavaScript.
  const flags = [...speed, ...noRuntime, '--disableWarning', '112', '--outFile', `${output}.new`];
  execFileSync(process.execPath, ['node_modules/assemblyscript/bin/asc.js', `${KERNEL}/index.ts`, ...flags], {
    stdio: 'inherit',
  });
  renameSync(`${output}.new`, output);
}

function writeLexicon(output) {
  const { words, licences } = englishLexicon();
  save(output, words.map((word) => `${word}\n`).join(''));
  save(output.replace('.txt', '.LICENSE.txt'), licences);
}

function declareTypes() {
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), ...flags], { stdio: 'inherit' });
}

/** By rename, because a running command may be reading the old file. */
function save(path, content, mode) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, content, { mode });
  renameSync(`${path}.${process.pid}`, path);
}

async function step(output, inputs, make) {
  const hash = createHash('sha256');
  for (const file of [...inputs, 'scripts/build.mjs', 'package.json'].flatMap(filesIn))
    hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = join('dist', '.stamps', output.replaceAll('/', '-'));
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await make(output);
  save(stamp, digest);
}

function filesIn(path) {
  return statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((name) => filesIn(join(path, name)))
    : [path];
}

await step('dist/assets/kernel.wasm', [KERNEL], compileKernel);
await step('dist/assets/lexicon-en.txt', ['scripts/english-lexicon.mjs'], writeLexicon);
await step('dist/cli.js', ['lib', 'examples', 'scripts/bundles.mjs'], bundle);
await step('dist/types', ['lib'], declareTypes);
