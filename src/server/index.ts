// The public names of polycone/server.
export type { Abortable, EntryPoint, FromModule } from './entry-points.js';
export { entryPoints } from './entry-points.js';
export { AbortError } from './abort-error.js';
export { type PoolOptions, SolverPool } from './pool.js';
export { type QueueWorker, type QueueWorkerOptions, startWorker } from './queue-worker.js';
export { type CollectOptions, type Collected, SolverQueue } from './queue.js';
export type { QueueJob, QueueOptions } from './queue-types.js';
