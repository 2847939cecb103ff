export const objective = (x, { target }) => x.reduce((sum, value, j) => sum + (value - target[j]) ** 2, 0);

export const gradient = (x, out, { target }) => x.forEach((value, j) => (out[j] = 2 * (value - target[j])));
