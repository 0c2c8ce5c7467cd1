import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // No test changes a module's state, and importing the library once per worker saves most of the run's time.
    isolate: false,
    maxWorkers: '100%',
    experimental: { fsModuleCache: true },
  },
});
