// Preloaded into every timed Node process, ours and the peers' alike. Worker threads do not count apart.
const { readFileSync, writeFileSync } = require('node:fs');

process.on('exit', () => {
  // On Linux `maxRSS` starts from that of the parent, which made the corpora. VmHWM starts from nothing.
  const kibibytes =
    process.platform === 'linux'
      ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
      : process.resourceUsage().maxRSS;
  writeFileSync(process.env.PEAK_MEMORY_FILE, String(kibibytes * 1024));
});
