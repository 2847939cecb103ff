export { type BinaryQp, binaryQpBound } from '../combinatorial/relaxations/binary-qp.js';
