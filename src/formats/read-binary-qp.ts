// The sparse files of the Biq Mac library (Wiegele): minimize x'Mx over binary x, given one triangle of M.
import { Triplets } from '../../lib/csc.js';
import { type SparseMatrix, asSparseMatrix } from '../../lib/sparse-matrix.js';
import { readGset } from './graphs/gset.js';
import { readListing } from './graphs/listing.js';
import { fileError, reading } from './input.js';
import { stemOf } from './output.js';

/**
 * Minimize x'Qx / 2 + c'x over binary x, as read from a file.
 *
 * @example
 * const { Q, c } = readBinaryQp('examples/binary.sparse');
 */
export interface BinaryQpFile {
  name: string;
  sense: 'minimize';
  /** Twice the file's matrix, with both triangles. */
  Q: SparseMatrix;
  c: Float64Array;
  warnings: string[];
}

/**
 * Reads a binary quadratic program from a Biq Mac file, which may be gzipped.
 *
 * @example
 * readBinaryQp('examples/binary.sparse').Q.rows; // 4
 */
export function readBinaryQp(path: string): BinaryQpFile {
  return reading(path, 'problem', () => {
    const listing = readListing(path, readGset);
    const [n, ends, values] = [listing.vertices, listing.ends.toArray(), listing.weights.toArray()];
    if (values.length < listing.edges) throw fileError(path, 'its entries have no values.');
    const Q = new Triplets();
    listing.firstListings().forEach((first, k) => {
      const [i, j] = [ends[2 * k], ends[2 * k + 1]];
      if (ends[2 * first] !== i)
        throw fileError(
          path,
          `the entry (${i + 1}, ${j + 1}) is also listed as (${j + 1}, ${i + 1}). List one triangle only.`,
        );
      Q.add(i, j, 2 * values[k]);
      if (i !== j) Q.add(j, i, 2 * values[k]);
    });
    return {
      name: stemOf(path),
      sense: 'minimize',
      Q: asSparseMatrix(Q.toCsc(n, n)),
      c: new Float64Array(n),
      warnings: listing.warnings,
    };
  });
}
