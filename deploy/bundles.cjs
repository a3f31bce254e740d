// Builds the functions whenever serverless.yml is read. Without built files, packaging would zip no handler.
const { execFileSync } = require('node:child_process');
const { mkdirSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { build } = require('esbuild');

const ROOT = join(__dirname, '..');
/** One folder below the root, beside dist/, which is where lib/assets.ts expects to run. */
const FOLDER = '.lambda';

exports.folder = async () => {
  execFileSync(process.execPath, [join(ROOT, 'scripts', 'build.mjs')], { stdio: ['ignore', 2, 2] });
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['handlers/*.ts'],
    outdir: FOLDER,
    bundle: true,
    platform: 'node',
    target: 'node24',
    // The SDK's ES modules can be shaken down to the commands that we send.
    mainFields: ['module', 'main'],
    // A function's credentials are in its environment, so the SDK never loads these.
    external: ['ini', 'sso', 'process', 'web-identity'].map((from) => `@aws-sdk/credential-provider-${from}`),
    // Names stay: a pipeline's steps are named after its functions, and the frames in a log can be read.
    minifyWhitespace: true,
    minifySyntax: true,
    write: false,
  });
  mkdirSync(join(ROOT, FOLDER), { recursive: true });
  for (const { path, contents } of outputFiles) {
    // By rename, because another `sls` may be reading the old file.
    writeFileSync(`${path}.${process.pid}`, contents);
    renameSync(`${path}.${process.pid}`, path);
  }
  return FOLDER;
};
