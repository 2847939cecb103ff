export type { Graph } from '../combinatorial/graph.js';
export { type BinaryQpFile, readBinaryQp } from '../formats/read-binary-qp.js';
export { type GraphFile, readGraph } from '../formats/read-graph.js';
export type { SdpFileProblem } from '../formats/sdp-draft.js';
export { type SedumiData, fromSedumi } from '../formats/sedumi.js';
export type { SeparatorProblem } from '../combinatorial/separator/problem.js';
export {
  type SeparatorOptions,
  type SeparatorResult,
  vertexSeparator,
} from '../combinatorial/separator/vertex-separator.js';
