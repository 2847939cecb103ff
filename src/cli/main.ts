#!/usr/bin/env node
const BAD_INPUT = 2;

try {
  // Loaded here, so that a missing addon or a bad environment variable is reported like any other error.
  const { run } = await import('./run.js');
  process.exitCode = await run(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof Error) || error.name !== 'PolyconeError') throw error;
  console.error(`polycone: ${error.message.replace(/\p{Cc}/gu, '?')}`);
  process.exitCode = BAD_INPUT;
}

export {};
