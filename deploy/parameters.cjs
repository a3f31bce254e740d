// Checks the stage parameters by the rules that the functions will apply to them.
const { require: requireTypeScript } = require('tsx/cjs/api');

const { MiB, GiB, parseBytes } = requireTypeScript('../lib/units.ts', __filename);
const { articles } = requireTypeScript('../lib/jobs/articles/job.ts', __filename);

const { threshold } = articles.options;
const within = (least, most) => (text) => /^\d+$/.test(text) && text >= least && text <= most;

/** For each parameter: what it must be, a test of its text, and the type that the template needs. */
const RULES = {
  threshold: [threshold.expected, (text) => threshold.read(text) !== undefined, String],
  chunkSize: ['a size, such as 512MiB', (text) => parseBytes(text) > 0, String],
  partSize: ['from 5MiB to 1GiB', (text) => within(5 * MiB, GiB)(parseBytes(text)), String],
  concurrency: ['a whole number from 1 to 10000', within(1, 10_000), Number],
  memory: ['a whole number of MB from 256 to 10240', within(256, 10_240), Number],
  alarmEmail: ['an e-mail address, or none', (text) => /^(none|[^@\s]+@[^@\s]+)$/.test(text), String],
  bucket: [
    'a bucket name: up to 63 lower-case letters, digits, dots and hyphens (by default it holds the stage)',
    (text) => /^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/.test(text.replace(/\$\{AWS::\w+\}/g, 'x'.repeat(13))),
    String,
  ],
};

exports.checked = async ({ resolveVariable }) => {
  const checked = {};
  for (const [name, [expected, isValid, convert]] of Object.entries(RULES)) {
    const text = String(await resolveVariable(`param:${name}`));
    if (!isValid(text)) throw refusal(`The parameter ${name} must be ${expected}, not "${text}".`);
    checked[name] = convert(text);
  }
  return checked;
};

/** The framework prints the stack of a resolver's error, where there is one. */
function refusal(message) {
  return Object.assign(new Error(message), { stack: message });
}
