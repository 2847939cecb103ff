function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length];
}

/** The known word that `word` is probably a slip for. */
export function likelyMeaning(word: string, known: readonly string[]): string | undefined {
  const allowed = word.length > 6 ? 2 : word.length > 3 ? 1 : 0;
  return known.find(
    (other) =>
      Math.abs(other.length - word.length) <= allowed &&
      editDistance(word.toLowerCase(), other.toLowerCase()) <= allowed,
  );
}
