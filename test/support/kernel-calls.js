// Records valid calls of the addon's functions, and spoils them.
import { addon } from '../../lib/addon.js';

export const isArray = ArrayBuffer.isView;
export const copied = (args) => args.map((value) => (isArray(value) ? value.slice() : value));
/** Each call is repeated hundreds of times, so larger ones are passed over. */
const MAX_ENTRIES = 5000;
const entries = (args) => args.reduce((sum, value) => sum + (value.length ?? 0), 0);

/**
 * Runs `work`, and keeps each named function's first, largest and last call. The native objects stay alive; `made`
 * gives the call that made each.
 */
export async function recordCalls(names, work) {
  const real = Object.fromEntries(Object.entries(addon));
  const [calls, made] = [new Map(), new Map()];
  addon.dispose = () => 0;
  for (const name of names) {
    addon[name] = (...args) => {
      const [call, before] = [
        { name, args: copied(args), isLarge: entries(args) > MAX_ENTRIES },
        real.liveObjects(),
      ];
      const result = real[name](...args);
      if (real.liveObjects() > before) made.set(result, call);
      if (call.isLarge || made.get(args[0])?.isLarge) return result;
      const [first = call, largest = call] = calls.get(name) ?? [];
      calls.set(name, [first, entries(args) > entries(largest.args) ? call : largest, call]);
      return result;
    };
  }
  try {
    await work();
  } finally {
    Object.assign(addon, real);
  }
  return { calls, made };
}

/** Values that cannot stand for this one. */
export function wrongTypes(value) {
  const common = [undefined, null, true, '1', 1n, Symbol(), {}, [1], () => 1, Object(1)];
  if (!isArray(value)) return [...common, Float64Array.of(value)];
  const kinds = [Float64Array, Float32Array, Int32Array, Uint32Array, Int8Array, Uint8Array];
  const others = kinds.filter((Kind) => !(value instanceof Kind)).map((Kind) => Kind.from(value));
  const lookalikes = [
    Array.from(value),
    new Proxy(value, {}),
    Object.create(value),
    new DataView(value.buffer),
  ];
  return [...common, ...others, ...lookalikes, value.buffer, value.length];
}

const ODD_DOUBLES = [NaN, Infinity, -Infinity, 0, -1, Number.MAX_VALUE, -1e300, 1e160, Number.MIN_VALUE];
const ODD_INTEGERS = [-1, 0, 1, 2, 3, 127, -128, 65536, 2 ** 31 - 1, -(2 ** 31)];
const oddEntries = (array) => (array instanceof Float64Array ? ODD_DOUBLES : ODD_INTEGERS);

export function oddNumbers(value) {
  return [...ODD_DOUBLES, 0.5, 1, 2, value - 1, value + 1, 65536, 2 ** 31, 2 ** 32 + value, 2 ** 53];
}

export function sprinkled(array, random) {
  const share = random.pick([0.02, 0.3]);
  return array.map((entry) => (random() < share ? random.pick(oddEntries(array)) : entry));
}

export function oddContents(array, random) {
  const withOne = (change) => {
    const at = random.below(array.length);
    return array.map((entry, k) => (k === at ? change(entry) : entry));
  };
  return [
    ...oddEntries(array).flatMap((odd) => [array.slice().fill(odd), withOne(() => odd)]),
    ...[-1, 1].map((step) => withOne((entry) => entry + step)),
    ...[1.5, 30, 3000, 1e8].map((size) => array.map(() => Math.round(random.between(-size, size)))),
    array.toReversed(),
    sprinkled(array, random),
  ];
}

/** A copy of the array at this place in the buffer. */
export function placed(array, buffer, offset = 0) {
  const view = new array.constructor(buffer, offset, array.length);
  view.set(array);
  return view;
}

export function oddBuffers(array) {
  const { byteLength, length } = array;
  const [detached, resizable] = [array.slice(), new ArrayBuffer(byteLength, { maxByteLength: byteLength })];
  const shrunk = [placed(array, resizable), new array.constructor(resizable)];
  structuredClone(detached, { transfer: [detached.buffer] });
  resizable.resize(byteLength >> 1);
  const lengths = [0, Math.max(length - 1, 0), length + 1].map((other) => new array.constructor(other));
  const claiming = Object.defineProperty(array.slice(1), 'length', { value: length });
  return [detached, ...shrunk, ...lengths, claiming, placed(array, new SharedArrayBuffer(byteLength))];
}

/** Some of the arrays in one buffer, at or near its start. Of two that overlap, either may keep its entries. */
export function overlapping(args, random) {
  const buffer = new ArrayBuffer(32 + Math.max(...args.map((value) => value.byteLength ?? 0)));
  const [moved, order] = [copied(args), [...args.keys()]];
  for (const k of random() < 0.5 ? order : order.reverse())
    if (isArray(args[k]) && random() < 0.6) moved[k] = placed(args[k], buffer, random.pick([0, 0, 8, 32]));
  return moved;
}
