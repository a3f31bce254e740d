const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)));

/** The Chromium to test pages in, if there is one. */
exports.browserPath = process.env.SPELLSIFT_BROWSER ?? onPath.find((path) => existsSync(path));
