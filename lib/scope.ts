import { addon } from './addon.js';

/** Owns native objects. They are freed explicitly, because finalizers do not run in a synchronous loop. */
export class Scope {
  private handles: number[] = [];
  private readonly parts: Scope[] = [];

  own(handle: number): number {
    this.handles.push(handle);
    return handle;
  }

  /** A scope that ends with this one, and can be emptied earlier. */
  part(): Scope {
    this.parts.push(new Scope());
    return this.parts.at(-1)!;
  }

  dispose(): void {
    for (const part of this.parts) part.dispose();
    for (const handle of this.handles) addon.dispose(handle);
    this.handles = [];
  }
}

export function withScope<T>(work: (scope: Scope) => T): T {
  const scope = new Scope();
  try {
    return work(scope);
  } finally {
    scope.dispose();
  }
}

const abandoned = new FinalizationRegistry<Scope>((scope) => scope.dispose());

class HeldScope extends Scope {
  /** In a synchronous loop the registry would otherwise keep an entry for every object. */
  override dispose(): void {
    abandoned.unregister(this);
    super.dispose();
  }
}

/** A scope for an object that a user holds; it is freed at the latest when that object is collected. */
export function scopeFor(holder: object): Scope {
  const scope = new HeldScope();
  abandoned.register(holder, scope, scope);
  return scope;
}
