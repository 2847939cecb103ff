// A small HTTP service on a SolverPool.
//   node examples/http-service.js
//   curl -H 'content-type: application/json' -d '{"problem": {"c": [1], "lower": 2}}' 127.0.0.1:8080/solveLp
// It has no authentication, so it listens on loopback unless HOST says otherwise.
import { createServer } from 'node:http';
import { PolyconeError, solutionToJson } from 'polycone';
import { SolverPool, entryPoints } from 'polycone/server';

const { HOST = '127.0.0.1', PORT = 8080, MAX_BODY_BYTES = 1 << 20, MAX_SECONDS = 60 } = process.env;
const STATUS_OF = { INVALID_INPUT: 400, INVALID_OPTION: 400, TOO_LARGE: 413, QUEUE_FULL: 503, DISPOSED: 503 };

const pool = new SolverPool({ maxQueue: 64 });
const refusal = (status, message) => Object.assign(new Error(message), { status });

function readBody(request) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    let length = 0;
    request.on('data', (chunk) => {
      length += chunk.length;
      if (length <= Number(MAX_BODY_BYTES)) chunks.push(chunk);
      else reject(refusal(413, `The body is over ${MAX_BODY_BYTES} bytes.`));
    });
    request.on('end', () => resolve(Buffer.concat(chunks).toString())).on('error', reject);
  });
}

async function readJob(request) {
  const solver = request.url.slice(1);
  if (!entryPoints.includes(solver)) throw refusal(404, `The paths are /${entryPoints.join(', /')}.`);
  if (request.method !== 'POST') throw refusal(405, 'Use POST.');
  // A web page cannot send this type to another origin without asking first.
  if (!/^application\/json\b/i.test(request.headers['content-type']))
    throw refusal(415, 'The content type must be application/json.');
  const text = await readBody(request);
  try {
    const { problem, options } = JSON.parse(text);
    return { solver, problem, options };
  } catch {
    throw refusal(400, 'The body must be JSON: {"problem": ..., "options": ...}.');
  }
}

async function answer(request, signal) {
  const { solver, problem, options } = await readJob(request);
  // The pool would import it, and a client must never choose what code runs.
  if (problem?.module !== undefined) throw refusal(400, 'This service runs no modules.');
  const timeLimit = Math.min(options?.timeLimit ?? Infinity, Number(MAX_SECONDS));
  return solutionToJson(await pool.run(solver, problem, { ...options, timeLimit, signal }));
}

const server = createServer(async (request, response) => {
  const send = (status, body) => response.writeHead(status, { 'content-type': 'application/json' }).end(body);
  if (request.url === '/load')
    return send(200, JSON.stringify({ running: pool.running, waiting: pool.waiting }));
  const disconnected = new AbortController();
  response.on('close', () => disconnected.abort());
  try {
    send(200, await answer(request, disconnected.signal));
  } catch (error) {
    if (disconnected.signal.aborted) return;
    const status = error.status ?? (error instanceof PolyconeError ? STATUS_OF[error.code] : undefined);
    if (!status) console.error(error);
    if (!request.complete) response.setHeader('connection', 'close');
    send(status ?? 500, JSON.stringify({ error: status ? error.message : 'The solve failed.' }));
  }
});

server.listen(Number(PORT), HOST, () => console.log(`Listening on http://${HOST}:${server.address().port}`));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close(() => pool.close()));
