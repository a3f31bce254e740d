const { existsSync } = require('node:fs');

// Runs once before the tests, to say which of them will be skipped.
module.exports = () => {
  const folder = process.env.SPELLSIFT_TEST_DATA;
  if (folder && !existsSync(folder))
    throw new Error(`SPELLSIFT_TEST_DATA names ${folder}, which does not exist.`);
  if (!folder)
    console.warn('\nNotice: SPELLSIFT_TEST_DATA is not set, so the tests on real data are skipped.');
};
