const MAX_LISTED = 40;

/** The first entries of a permutation, by name. */
export function listed(entries: Int32Array, name: (entry: number) => string): string {
  const more =
    entries.length > MAX_LISTED ? ` and ${entries.length - MAX_LISTED} more, which --output writes` : '';
  return Array.from(entries.subarray(0, MAX_LISTED), (entry) => name(entry)).join(' ') + more;
}
