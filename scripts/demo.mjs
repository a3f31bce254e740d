// `npm start`: sorts the sample articles and shows where each one went.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const args = ['articles', 'examples/dict.txt', 'examples/articles.txt', 'out/good', 'out/bad', '--overwrite'];
console.log(`$ spellsift ${args.join(' ')}`);
execFileSync(process.execPath, ['dist/cli.js', ...args], { stdio: 'inherit' });

for (const part of ['out/good/part-00000', 'out/bad/part-00000']) {
  console.log(`\n$ cat ${part}\n${readFileSync(part, 'utf8').trimEnd()}`);
}
