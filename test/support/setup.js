import fc from 'fast-check';
import { afterEach, expect } from 'vitest';
import { addon } from '../../lib/addon.js';

fc.configureGlobal({ seed: Number(process.env.POLYCONE_TEST_SEED ?? 20261221) });

// Every test also shows that it leaves no native object behind.
afterEach(() => expect(addon.liveObjects()).toBe(0));
