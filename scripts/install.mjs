// Lets `npm start`, `npm test` and `npm run bench` work on a fresh clone: installs a folder's packages unless
// they are all there already, in which case it needs no network.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = process.argv[2] ?? '.';

function packagesIn(lockFile) {
  const path = join(folder, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

const installed = packagesIn('node_modules/.package-lock.json');
const isMissing = ([path, { version, optional }]) =>
  path !== '' && !optional && installed[path]?.version !== version;

if (Object.entries(packagesIn('package-lock.json')).some(isMissing)) {
  const { status } = spawnSync('npm ci --include=dev --loglevel=error', {
    cwd: folder,
    stdio: 'inherit',
    shell: true,
  });
  process.exitCode = status ?? 1;
}
