// Compiles an objective, written as sums of small formulas, into loops for its value, gradient and Hessian.
// The suite's problems then read like their definitions, and every solver gets the same exact derivatives.
import { parse } from 'mathjs/number';

const SLOPES = {
  exp: 'exp(u)',
  log: '1 / u',
  sqrt: '0.5 / sqrt(u)',
  sin: 'cos(u)',
  cos: '-sin(u)',
  atan: '1 / (1 + u^2)',
};

/** Expressions with shared parts. A node is a number, an input's name, or an operation. */
class Graph {
  nodes = new Map();
  slopes = new Map();

  make(op, a, b) {
    const key = [op, a.name ?? a, b?.name ?? b].join();
    if (!this.nodes.has(key)) this.nodes.set(key, { op, a, b, name: `t${this.nodes.size}` });
    return this.nodes.get(key);
  }

  apply(op, a, b) {
    if (typeof a === 'number' && (b === undefined || typeof b === 'number')) {
      return { '+': a + b, '-': a - b, '*': a * b, '/': a / b, '^': a ** b }[op] ?? Math[op](a);
    }
    if ((op === '+' && a === 0) || (op === '*' && a === 1)) return b;
    if ('+-'.includes(op) ? b === 0 : b === 1) return a;
    if (('*/'.includes(op) && a === 0) || (op === '*' && b === 0)) return 0;
    if (op === '^' && Number.isInteger(b) && b > 1) return this.apply('*', this.apply('^', a, b - 1), a);
    return this.make(op, a, b);
  }

  read(tree, inputs = {}) {
    if (tree.isParenthesisNode) return this.read(tree.content, inputs);
    if (tree.isConstantNode) return tree.value;
    if (tree.isSymbolNode) return tree.name === 'pi' ? Math.PI : (inputs[tree.name] ?? tree.name);
    const [a, b] = tree.args.map((argument) => this.read(argument, inputs));
    if (tree.isFunctionNode) return this.apply(tree.fn.name, a);
    return b === undefined ? this.apply(tree.op, 0, a) : this.apply(tree.op, a, b);
  }

  slope(node, variable) {
    if (typeof node !== 'object') return Number(node === variable);
    const key = `${node.name},${variable}`;
    if (!this.slopes.has(key)) {
      const { op, a, b = 0 } = node;
      const rule = {
        '+': 'du + dv',
        '-': 'du - dv',
        '*': 'du * v + u * dv',
        '/': '(du - f * dv) / v',
        '^': 'v * u^(v - 1) * du',
      }[op];
      const inputs = { u: a, v: b, f: node, du: this.slope(a, variable), dv: this.slope(b, variable) };
      this.slopes.set(key, this.read(parse(rule ?? `(${SLOPES[op]}) * du`), inputs));
    }
    return this.slopes.get(key);
  }
}

/** Code for `target += node`, for each pair of a target and a node. */
function statements(pairs) {
  const lines = new Map();
  const text = (node) => {
    if (typeof node !== 'object') return `(${node})`;
    const { op, a, b, name } = node;
    if (!lines.has(name)) {
      const value =
        b === undefined ? `Math.${op}(${text(a)})` : `${text(a)} ${op === '^' ? '**' : op} ${text(b)}`;
      lines.set(name, `const ${name} = ${value};`);
    }
    return name;
  };
  const sums = pairs.map(([target, node]) => `${target} += ${text(node)};`);
  return [...lines.values(), ...sums].join('\n');
}

/** `elements` yields [variable indices, constants], which the formula calls x1, x2, ... and c1, c2, ... */
function compileSum({ formula, elements }) {
  const [indices, constants] = [[], []];
  let count = 0;
  for (const [own, numbers = []] of elements) {
    indices.push(...own);
    constants.push(...numbers);
    count++;
  }
  const [width, depth] = [indices.length / count, constants.length / count];
  const data = [Int32Array.from(indices), Float64Array.from(constants)];
  const names = Array.from({ length: width }, (_, k) => `x${k + 1}`);
  const loads = [
    ...names.map((name, k) => `const i${k} = indices[${width} * e + ${k}], ${name} = x[i${k}];`),
    ...Array.from({ length: depth }, (_, k) => `const c${k + 1} = constants[${depth} * e + ${k}];`),
  ].join('\n');
  const loop = (pairs) => {
    const body = `let sum = 0; for (let e = 0; e < ${count}; e++) { ${loads} ${statements(pairs)} } return sum;`;
    return new Function('indices', 'constants', 'x', 'out', 'places', body).bind(null, ...data);
  };
  const graph = new Graph();
  const value = graph.read(parse(formula));
  const slopes = names.map((name, k) => [`out[i${k}]`, graph.slope(value, name)]);
  return {
    value: loop([['sum', value]]),
    gradient: loop(slopes),
    both: loop([['sum', value], ...slopes]),
    hessian(placeOf) {
      const entries = names
        .flatMap((_, k) =>
          names.slice(0, k + 1).map((name, l) => ({ k, l, node: graph.slope(slopes[k][1], name) })),
        )
        .filter(({ node }) => node !== 0);
      const places = new Int32Array(count * entries.length).map((_, at) => {
        const [first, { k, l }] = [width * Math.floor(at / entries.length), entries[at % entries.length]];
        return placeOf(data[0][first + k], data[0][first + l]);
      });
      const add = loop(entries.map(({ node }, t) => [`out[places[${entries.length} * e + ${t}]]`, node]));
      return (x, out) => add(x, out, places);
    },
  };
}

/** Replaces a definition's `sums`, or its single `formula`, by callbacks. */
export function compile({ formula, sums, ...problem }) {
  const n = problem.x0.length;
  const parts = (sums ?? [{ formula, elements: [[[...problem.x0.keys()]]] }]).map(compileSum);
  const total = (kind) => (x, out) => parts.reduce((sum, part) => sum + part[kind](x, out), 0);
  return {
    ...problem,
    objective: total('value'),
    gradient: total('gradient'),
    objectiveAndGradient: total('both'),
    /** The lower triangle's pattern, and a function that fills in its values. */
    sparseHessian() {
      const [places, rows, cols] = [new Map(), [], []];
      const placeOf = (i, j) => {
        const key = Math.max(i, j) * n + Math.min(i, j);
        if (!places.has(key)) {
          places.set(key, rows.length);
          rows.push(Math.max(i, j));
          cols.push(Math.min(i, j));
        }
        return places.get(key);
      };
      const adders = parts.map((part) => part.hessian(placeOf));
      return {
        rows: Int32Array.from(rows),
        cols: Int32Array.from(cols),
        add: (x, out) => adders.forEach((add) => add(x, out)),
      };
    },
  };
}

/** The elements for k = 0 to count - 1. */
export function* each(count, element) {
  for (let k = 0; k < count; k++) yield element(k);
}
