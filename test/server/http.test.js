import { afterAll, expect, it } from 'vitest';
import { endlessProjection } from '../support/long-solves.js';
import { started } from '../support/processes.js';

const service = started(process.execPath, ['examples/http-service.js'], {
  HOST: undefined,
  PORT: '0',
  MAX_BODY_BYTES: '2000',
});
afterAll(() => service.child.kill('SIGKILL'));
const [address] = await service.printed('stdout', /http:\/\/127\.0\.0\.1:\d+(?=\n)/);

const post = (path, body, signal) =>
  fetch(address + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: typeof body === 'string' ? body : JSON.stringify(body),
    signal,
  });
const running = async () => (await (await fetch(`${address}/load`)).json()).running;

it('solves a posted problem', async () => {
  const response = await post('/solveLp', { problem: { c: [1], lower: 2 } });
  expect(await response.json()).toMatchObject({ status: 'optimal', x: [2] });
});

it.each([
  ['/solveLp', '{"problem":', 400, /JSON/],
  ['/solveLp', { problem: { c: ['a'] } }, 400, /c\[0\]/],
  ['/minimize', { problem: { module: 'test/server/modules/valley.js', x0: [0, 0] } }, 400, /no modules/],
  ['/readProblem', {}, 404, /solveLp/],
  ['/solveLp', { problem: { c: Array(2000).fill(1) } }, 413, /2000 bytes/],
])('refuses a bad request to %s (%#)', async (path, body, status, pattern) => {
  const response = await post(path, body);
  expect([response.status, (await response.json()).error]).toEqual([status, expect.stringMatching(pattern)]);
});

it('cancels the solve of a client that disconnects, and ends on a signal', async () => {
  const controller = new AbortController();
  const response = post('/project', endlessProjection, controller.signal).catch(({ name }) => name);
  await expect.poll(running, { timeout: 20_000 }).toBe(1);
  controller.abort();
  expect(await response).toBe('AbortError');
  await expect.poll(running, { timeout: 20_000 }).toBe(0);
  service.child.kill('SIGTERM');
  expect(await service.ended).toEqual([0, null]);
});
