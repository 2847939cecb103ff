// The adaptive reference value of nonmonotone line searches: rules R0 to R4 in the appendix of Hager and
// Zhang, "A new active set algorithm for box constrained optimization", with their constants.

const MEMORY = 8;
/** Steps without a new minimum, and full steps in a row, after which the reference is reconsidered. */
const FRUITLESS_LIMIT = 3;
const FULL_STEP_LIMIT = 40;

/** Values are changes since `restart`, so that they keep their digits when the function itself is large. */
export class ReferenceValue {
  private readonly recent = new Float64Array(MEMORY);
  private steps = 0;
  private current = 0;
  private reference = 0;
  private least = 0;
  private largestSinceLeast = 0;
  private fruitless = 0;
  private fullSteps = 0;

  restart(): void {
    this.recent.fill(0);
    this.current = this.reference = this.least = this.largestSinceLeast = this.fruitless = this.fullSteps = 0;
  }

  /** How far the next value may lie above the current one. */
  allowance(startsCycle: boolean): number {
    return (startsCycle ? this.reference : Math.min(this.reference, this.largestRecent())) - this.current;
  }

  record(change: number, wasFullStep: boolean): void {
    this.recent[this.steps++ % MEMORY] = this.current += change;
    this.fullSteps = wasFullStep ? this.fullSteps + 1 : 0;
    if (this.current < this.least) {
      this.least = this.largestSinceLeast = this.current;
      this.fruitless = 0;
    } else {
      this.largestSinceLeast = Math.max(this.largestSinceLeast, this.current);
      this.fruitless++;
    }
    this.reference = Math.max(this.current, this.nextReference());
  }

  private nextReference(): number {
    const { current, least, reference, largestSinceLeast } = this;
    const largest = this.largestRecent();
    if (this.fruitless === FRUITLESS_LIMIT) {
      this.fruitless = 0;
      return largest - least >= (MEMORY / FRUITLESS_LIMIT) * (largestSinceLeast - least)
        ? largestSinceLeast
        : largest;
    }
    const isTooLax =
      largest > current && reference - current >= (FULL_STEP_LIMIT / MEMORY) * (largest - current);
    return this.fullSteps > FULL_STEP_LIMIT && isTooLax ? largest : reference;
  }

  private largestRecent(): number {
    let largest = -Infinity;
    for (let k = 0; k < MEMORY; k++) largest = Math.max(largest, this.recent[k]);
    return largest;
  }
}
