import { PolyconeError, describe } from '../../lib/errors.js';
import { MAX_THREADS, defaultThreads } from '../../lib/runtime.js';
import { likelyMeaning } from './spelling.js';

/** What `onProgress` is told as each iteration starts. */
export interface Progress {
  iteration: number;
  seconds: number;
  method: string;
  phase: string;
  /** The method's own measure of its distance from optimality. */
  error: number;
  /** Missing in phases that do not compute it. */
  objective?: number;
}

/** The parts of an earlier result that a solve can start from. */
export interface WarmStart {
  readonly x?: ArrayLike<number>;
  readonly rowDuals?: ArrayLike<number>;
}

/** The options that every solver takes. See docs/reference.md. */
export interface Options<Method extends string = string, Parameters = object, Start = WarmStart> {
  method?: Method | 'auto';
  tolerance?: number;
  /** In seconds. */
  timeLimit?: number;
  maxIterations?: number;
  warmStart?: Start;
  /** Return `false` to stop. */
  onProgress?: (progress: Progress) => boolean | void;
  threads?: number;
  seed?: number;
  /** The methods' own constants. */
  parameters?: Partial<Parameters>;
}

/** Options with every default filled in. */
export interface Settings<Method extends string = string, Parameters = object> {
  readonly method: Method | 'auto';
  readonly tolerance: number;
  readonly timeLimit: number;
  readonly maxIterations: number;
  readonly warmStart: WarmStart | undefined;
  readonly onProgress: Options['onProgress'];
  readonly threads: number;
  readonly seed: number;
  readonly parameters: Parameters;
}

export interface Rule<T> {
  readonly fallback: T;
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
}

export type Rules<T> = { readonly [Key in keyof T]: Rule<T[Key]> };

function numeric(fallback: number, wanted: string, accepts: (value: number) => boolean): Rule<number> {
  return { fallback, wanted, accepts: (value) => typeof value === 'number' && accepts(value) };
}

export function fraction(fallback: number): Rule<number> {
  return numeric(fallback, 'a number between 0 and 1', (value) => value > 0 && value < 1);
}

export function nonnegative(fallback: number): Rule<number> {
  return numeric(fallback, 'a number that is not negative', (value) => value >= 0);
}

export function integer(fallback: number, least: number, most = Infinity): Rule<number> {
  const wanted =
    most === Infinity ? `an integer of at least ${least}` : `an integer from ${least} to ${most}`;
  return numeric(fallback, wanted, (value) => Math.floor(value) === value && value >= least && value <= most);
}

export function flag(fallback: boolean): Rule<boolean> {
  return { fallback, wanted: 'true or false', accepts: (value) => typeof value === 'boolean' };
}

export function oneOf<const T extends string>(...choices: T[]): Rule<T> {
  const wanted = `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`;
  return { fallback: choices[0], wanted, accepts: (value) => choices.includes(value as T) };
}

function optional<T>(type: 'object' | 'function', wanted: string): Rule<T | undefined> {
  return { fallback: undefined, wanted, accepts: (value) => typeof value === type && value !== null };
}

export function invalidOption(message: string): PolyconeError {
  return new PolyconeError('INVALID_OPTION', message);
}

function unknownOption(name: string, known: string[], prefix: string): PolyconeError {
  const meant = likelyMeaning(name, known);
  const hint = meant ? `Did you mean ${prefix}${meant}?` : `The choices are ${known.join(', ')}.`;
  return invalidOption(`There is no option ${prefix}${name}. ${hint}`);
}

/** A function that checks an object against rules and fills in the defaults. */
export function readerOf<T extends object>(rules: Rules<T>, prefix = ''): (given: unknown) => T {
  const table = new Map<string, Rule<unknown>>(Object.entries(rules));
  const defaults = Object.fromEntries([...table].map(([name, rule]) => [name, rule.fallback]));
  return (given) => {
    if (given === undefined) return defaults as T;
    if (typeof given !== 'object' || given === null || Array.isArray(given)) {
      throw invalidOption(`The options must be an object, not ${describe(given)}.`);
    }
    const read = { ...defaults };
    for (const [name, value] of Object.entries(given)) {
      const rule = table.get(name);
      if (!rule) throw unknownOption(name, [...table.keys()], prefix);
      if (value === undefined) continue;
      if (!rule.accepts(value))
        throw invalidOption(`${prefix}${name} must be ${rule.wanted}, not ${describe(value)}.`);
      read[name] = value;
    }
    return read as T;
  };
}

/** Far beyond what a solve that makes progress needs; it only ensures that every solve ends. */
const DEFAULT_MAX_ITERATIONS = 1e6;

/** The reader of one entry point's options: the common ones, and `extra` ones of its own. */
export function settingsReader<Method extends string, Parameters extends object, Extra extends object>(
  methods: readonly Method[],
  tolerance: number,
  parameters: Rules<Parameters>,
  extra: Rules<Extra>,
): (options: unknown) => Settings<Method, Parameters> & Extra {
  const readParameters = readerOf(parameters, 'parameters.');
  const common: Rules<Settings<Method, unknown>> = {
    method: oneOf<Method | 'auto'>('auto', ...methods),
    tolerance: fraction(tolerance),
    timeLimit: nonnegative(Infinity),
    maxIterations: integer(DEFAULT_MAX_ITERATIONS, 0),
    warmStart: optional('object', 'an earlier result'),
    onProgress: optional('function', 'a function'),
    threads: integer(defaultThreads, 1, MAX_THREADS),
    seed: integer(0, 0, Number.MAX_SAFE_INTEGER),
    parameters: optional('object', 'an object'),
  };
  const read = readerOf({ ...common, ...extra } as Rules<Settings<Method, unknown> & Extra>);
  const complete = (options: unknown): Settings<Method, Parameters> & Extra => {
    const settings = read(options);
    return { ...settings, parameters: readParameters(settings.parameters) };
  };
  const defaults = complete(undefined);
  return (options) => (options === undefined ? defaults : complete(options));
}
