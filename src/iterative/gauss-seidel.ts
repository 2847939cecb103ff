// After Li, Sun and Toh: a backward and a forward pass over the smooth blocks, around one nonsmooth block,
// are together one proximal step in all of them.

/** Minimizes over one block. In the forward pass it may keep what the backward pass found, if that still holds. */
export type BlockStep = (isForward: boolean) => void;

export function symmetricSweep(nonsmooth: () => void, smooth: readonly BlockStep[]): void {
  for (let k = smooth.length - 1; k >= 0; k--) smooth[k](false);
  nonsmooth();
  for (const step of smooth) step(true);
}
