// "n m", then m lines "i j weight", from 1: the layout of rudy, which Gset and Biq Mac use.
import { fileError } from '../input.js';
import type { Lines } from '../lines.js';
import { COMMENTS, Listing } from './listing.js';

export function readGset(lines: Lines): Listing {
  const listing = new Listing();
  if (!lines.nextRecord(COMMENTS)) throw fileError(lines.path, 'it is empty.');
  lines.expectFields('the size and the number of entries', 2);
  const n = lines.size(0, 'the size');
  const stated = lines.size(1, 'the number of entries', 'entries');
  listing.announce(n, stated);
  for (let fields = 0; lines.nextRecord(COMMENTS);) {
    fields ||= lines.count === 2 ? 2 : 3;
    lines.expectFields(fields === 2 ? '"i j"' : '"i j value"', fields);
    const u = lines.integer(0, 'an index', 1, n) - 1;
    const v = lines.integer(1, 'an index', 1, n) - 1;
    listing.add(u, v, fields === 3 ? lines.finite(2) : undefined);
  }
  lines.expectCount('entries', listing.edges, stated);
  return listing;
}
