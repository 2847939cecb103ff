// Writes level 5 MAT-files. A value is an array of rows, `{ sparse: rows }`, or an object for a struct.
import { deflateSync } from 'node:zlib';

export function matFile(variables, { isBig = false, isCompressed = false } = {}) {
  const packed = (Type, values) => {
    const bytes = Buffer.from(Type.from(values).buffer);
    return isBig ? bytes[`swap${8 * Type.BYTES_PER_ELEMENT}`]() : bytes;
  };
  const element = (type, data) =>
    data.length > 0 && data.length <= 4
      ? Buffer.concat([packed(Uint32Array, [type + (data.length << 16)]), data], 8)
      : Buffer.concat([packed(Uint32Array, [type, data.length]), data], 8 + 8 * Math.ceil(data.length / 8));
  const integers = (values) => element(5, packed(Int32Array, values));
  // MATLAB stores small whole numbers as bytes.
  const reals = (values) =>
    values.every((value) => (value & 255) === value)
      ? element(2, Buffer.from(values))
      : element(9, packed(Float64Array, values));
  const array = (name, value) => {
    const rows = Array.isArray(value) ? value : value.sparse;
    const columns = rows && (rows[0] ?? []).map((_, j) => rows.map((row) => row[j]));
    const wrap = (kind, shape, ...parts) =>
      element(
        14,
        Buffer.concat([
          element(6, packed(Uint32Array, [kind, 0])),
          integers(shape),
          element(1, Buffer.from(name)),
          ...parts,
        ]),
      );
    if (!rows) {
      const names = Buffer.from(
        Object.keys(value)
          .map((field) => field.padEnd(32, '\0'))
          .join(''),
      );
      return wrap(
        2,
        [1, 1],
        integers([32]),
        element(1, names),
        ...Object.values(value).map((field) => array('', field)),
      );
    }
    if (!value.sparse) return wrap(6, [rows.length, columns.length], reals(columns.flat()));
    const indices = columns.map((column) => [...column.keys()].filter((i) => column[i] !== 0));
    const starts = indices.reduce((sums, column) => [...sums, sums.at(-1) + column.length], [0]);
    return wrap(
      5,
      [rows.length, columns.length],
      integers(indices.flat()),
      integers(starts),
      reals(columns.flat().filter(Boolean)),
    );
  };
  const compressed = (bytes) => Buffer.concat([packed(Uint32Array, [15, bytes.length]), bytes]);
  return Buffer.concat([
    Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124)),
    packed(Uint16Array, [0x100, 0x4d49]),
    ...Object.entries(variables).map(([name, value]) =>
      isCompressed ? compressed(deflateSync(array(name, value))) : array(name, value),
    ),
  ]);
}
