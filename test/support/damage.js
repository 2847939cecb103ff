import { expect } from 'vitest';
import { PolyconeError } from '../../lib/errors.js';

/** The bytes with a few of them replaced, dropped or repeated. */
export function damaged(content, random) {
  const bytes = [...Buffer.from(content)];
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const inserted = random.pick([
      [],
      [random.below(256)],
      ...['\n', ' ', '-', '0', '9', '1e30', '.5'].map((text) => [...Buffer.from(text)]),
    ]);
    bytes.splice(random.below(bytes.length), random.pick([0, 1, inserted.length]), ...inserted);
  }
  return Buffer.from(bytes);
}

export function expectAnswerOrOurError(work) {
  try {
    expect(work()).toBeTypeOf('object');
  } catch (error) {
    expect(error).toBeInstanceOf(PolyconeError);
  }
}
