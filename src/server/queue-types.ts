// Apart from redis.ts, so that the public declarations do not need the optional packages.
import type { EntryPoint } from './entry-points.js';

/** A solve as data. */
export interface QueueJob {
  solver: EntryPoint;
  /** It may name a `module` from the workers' list, with `data` for it. */
  problem: object;
  options?: object;
}

export interface QueueOptions {
  /** Such as redis://127.0.0.1:6379 */
  redis: string;
  /** The name of the queue. The default is polycone. */
  queue?: string;
}
