module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  globalSetup: '<rootDir>/test/support/notices.js',
  setupFiles: ['<rootDir>/test/support/offline.ts'],
  testTimeout: 120_000,
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { module: 'commonjs' }, diagnostics: false }] },
};
