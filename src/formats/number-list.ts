/** A typed array that grows. Readers use it so that no count in a header decides what is allocated. */
export class NumberList<T extends Int32Array | Float64Array> {
  length = 0;
  private data: T;

  constructor(private readonly Type: new (length: number) => T) {
    this.data = new Type(16);
  }

  push(value: number): void {
    if (this.length === this.data.length) {
      const { data } = this;
      (this.data = new this.Type(2 * data.length)).set(data);
    }
    this.data[this.length++] = value;
  }

  update(change: (value: number) => number): void {
    for (let k = 0; k < this.length; k++) this.data[k] = change(this.data[k]);
  }

  toArray(): T {
    return this.data.slice(0, this.length) as T;
  }
}

export const integerList = (): NumberList<Int32Array> => new NumberList<Int32Array>(Int32Array);
export const realList = (): NumberList<Float64Array> => new NumberList<Float64Array>(Float64Array);
