// npm run bench [-- SUITE…]: runs the named suites, or all of them, and prints their tables as Markdown.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { BENCH } from './harness.mjs';

const suites = {};
for (const file of readdirSync(join(BENCH, 'suites')).sort())
  Object.assign(suites, (await import(`./suites/${file}`)).suites);

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
const unknown = names.find((name) => !Object.hasOwn(suites, name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are: ${Object.keys(suites).join(', ')}.`);
  process.exit(2);
}

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${process.platform}, Node ${process.version}`,
);
for (const name of names) console.log(`\n## ${name}\n\n${await suites[name]()}`);
