/** Arithmetic in strings. It is parsed into a tree of closures, and never run as code. */
import jsep from "jsep";
import { InputError, type KeyPath, refusal } from "../../solver/errors.ts";
import { listNames, suggest } from "../../solver/wording.ts";

export interface Environment {
  readonly point: ArrayLike<number>;
  /** As for a region's `where`. */
  readonly slack: number;
  readonly inclusive: boolean;
}

export type Compiled = (environment: Environment) => number;

export interface Vocabulary {
  /** The value of a name, if it has one. */
  lookUp(name: string): number | undefined;
  /** For the message about an unknown name. */
  names(): readonly string[];
  /** Whether x, y and z may be used. */
  readonly spatial?: boolean;
  /** MeshFEM's grammar, in which −x^2 is (−x)², 2^3^2 is 64, and log is to base 10. */
  readonly meshfem?: boolean;
}

const MAX_LENGTH = 2000;
const LAST_DIGITS = 4e-15;
const CONSTANTS = new Map([["pi", Math.PI], ["e", Math.E]]);

function factorial(n: number): number {
  let product = n < 0 ? NaN : 1;
  for (let k = 2; k <= Math.min(n, 171); k++) product *= k;
  return product;
}

const permutations = (n: number, r: number): number =>
  Math.round(factorial(n) / factorial(Math.floor(n) - Math.floor(r)));

const FUNCTIONS = new Map<string, (...values: number[]) => number>([
  ...([
    "abs",
    "acos",
    "asin",
    "atan",
    "atan2",
    "ceil",
    "cos",
    "cosh",
    "exp",
    "floor",
    "hypot",
    "log",
    "log10",
    "max",
    "min",
    "pow",
    "round",
    "sign",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
  ] as const).map((name) => [name, Math[name]] as [string, () => number]),
  ["ln", Math.log],
  ["fac", factorial],
  ["npr", permutations],
  ["ncr", (n, r) => Math.round(permutations(n, r) / factorial(r))],
]);
const ANY_NUMBER = ["hypot", "max", "min"];

const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["%", (a, b) => a % b],
  ["^", Math.pow],
  ["**", Math.pow],
  ["&&", (a, b) => Number(a !== 0 && b !== 0)],
  ["||", (a, b) => Number(a !== 0 || b !== 0)],
]);

/** From left − right, and how far round-off in the point could move that. */
const COMPARISONS = new Map<string, (difference: number, play: number, inclusive: boolean) => boolean>([
  ["<=", (difference, play) => difference <= play],
  [">=", (difference, play) => difference >= -play],
  ["<", (difference, play, inclusive) => difference < (inclusive ? play : -play)],
  [">", (difference, play, inclusive) => difference > (inclusive ? -play : play)],
  ["==", (difference, play) => Math.abs(difference) <= play],
  ["!=", (difference, play, inclusive) => Math.abs(difference) > (inclusive ? -play : play)],
]);
const OPPOSITES: Readonly<Record<string, string>> = {
  "<=": ">",
  ">=": "<",
  "<": ">=",
  ">": "<=",
  "==": "!=",
  "!=": "==",
  "&&": "||",
  "||": "&&",
};

export type Tree = jsep.Expression & { bracketed?: boolean };

for (const power of ["^", "**"]) jsep.addBinaryOp(power, 11, false);
// The parser drops brackets, which tell −x^2 from (−x)^2.
jsep.hooks.add("gobble-token", function (env): void {
  if (this.char !== "(") return;
  const inner = this.gobbleGroup();
  if (!inner) this.throwError("Empty brackets");
  env.node = Object.assign(inner, { bracketed: true });
});

function isOpen(tree: Tree, type: string, ...operators: string[]): boolean {
  return tree.type === type && !tree.bracketed && operators.includes(tree.operator as string);
}

/** base^exponent as mathematics reads it: a sign applies last, and powers group from the right. */
function power(base: Tree, exponent: Tree): Tree {
  if (isOpen(base, "UnaryExpression", "-", "+")) {
    return { ...base, argument: power(base.argument as Tree, exponent) };
  }
  if (isOpen(base, "BinaryExpression", "^", "**")) {
    return power(base.left as Tree, power(base.right as Tree, exponent));
  }
  return { type: "BinaryExpression", operator: "^", left: base, right: exponent, bracketed: true } as Tree;
}

/** Pushes a negation down to the comparisons, so that each treats its own border as it should. */
function negated(tree: Tree): Tree {
  const operator = tree.type === "BinaryExpression" ? OPPOSITES[tree.operator as string] : undefined;
  if (!operator) {
    return {
      type: "BinaryExpression",
      operator: "==",
      left: { ...tree, bracketed: true },
      right: { type: "Literal", value: 0 },
    } as Tree;
  }
  return COMPARISONS.has(operator)
    ? { ...tree, operator }
    : { ...tree, operator, left: negated(tree.left as Tree), right: negated(tree.right as Tree) };
}

function comparison(operator: string, left: Compiled, right: Compiled): Compiled {
  const compare = COMPARISONS.get(operator)!;
  const moved = new Float64Array(3);
  const isStrict = ["<", ">", "!="].includes(operator);
  return (environment) => {
    const { point, slack, inclusive } = environment;
    const difference = left(environment) - right(environment);
    let play = 0;
    for (let axis = 0; slack > 0 && axis < 3; axis++) {
      moved.set(point);
      moved[axis] += slack;
      const there = { point: moved, slack: 0, inclusive };
      play += Math.abs(left(there) - right(there) - difference) || 0;
    }
    if (slack > 0) {
      // At a corner of max(abs(x), abs(y)), no step along one axis may change the value, and one back along all does.
      for (let axis = 0; axis < 3; axis++) moved[axis] = point[axis] - slack;
      const there = { point: moved, slack: 0, inclusive };
      play = Math.max(play, Math.abs(left(there) - right(there) - difference) || 0);
    }
    // A test such as x < 1e-9 brings its own tolerance, so only the last digits may make a strict one fail.
    const roundOff = LAST_DIGITS * Math.max(Math.abs(point[0]), Math.abs(point[1]), Math.abs(point[2]));
    if (isStrict && !inclusive && roundOff < slack) play *= roundOff / slack;
    return Number(compare(difference, play, inclusive));
  };
}

export function build(tree: Tree, vocabulary: Vocabulary): Compiled {
  const part = (key: string): Compiled => build(tree[key] as Tree, vocabulary);
  const operator = tree.operator as string;
  if (tree.type === "Literal" && ["number", "boolean"].includes(typeof tree.value)) {
    return () => Number(tree.value);
  }
  if (tree.type === "Identifier") {
    const name = tree.name as string;
    const axis = vocabulary.spatial ? ["x", "y", "z"].indexOf(name) : -1;
    if (axis >= 0) return ({ point }) => point[axis];
    const value = vocabulary.lookUp(name) ?? CONSTANTS.get(name);
    const known = [...vocabulary.names(), ...vocabulary.spatial ? "xyz" : []];
    if (value !== undefined) return () => value;
    const hint = /^[xyz]$/.test(name) ? " This value cannot vary from place to place." : suggest(name, known);
    throw new Error(
      `${JSON.stringify(name)} is unknown.${hint} ${
        known.length > 0 ? `The names here are ${listNames(known)}` : 'Define it under "parameters"'
      }`,
    );
  }
  if (tree.type === "UnaryExpression" && operator !== "~") {
    if (operator === "!") return build(negated(tree.argument as Tree), vocabulary);
    const argument = part("argument");
    return operator === "-" ? (environment) => -argument(environment) : argument;
  }
  if (tree.type === "ConditionalExpression") {
    const [test, yes, no] = ["test", "consequent", "alternate"].map(part);
    return (environment) => test(environment) ? yes(environment) : no(environment);
  }
  if (tree.type === "CallExpression") {
    const name = String((tree.callee as Tree).name);
    const values = (tree.arguments as Tree[]).map((argument) => build(argument, vocabulary));
    const call = FUNCTIONS.get(vocabulary.meshfem && name === "log" ? "log10" : name);
    if (!call) {
      throw new Error(`there is no function ${JSON.stringify(name)}.${suggest(name, [...FUNCTIONS.keys()])}`);
    }
    if (values.length !== call.length && !ANY_NUMBER.includes(name)) {
      throw new Error(`${name} takes ${call.length === 1 ? "one value" : "two values"}`);
    }
    return (environment) => call(...values.map((value) => value(environment)));
  }
  if (tree.type !== "BinaryExpression") {
    throw new Error("it is not arithmetic. Write products with *, decimals with a point, and no units");
  }
  const first = tree.left as Tree;
  if (
    !vocabulary.meshfem && ["^", "**"].includes(operator) &&
    (isOpen(first, "UnaryExpression", "-", "+") || isOpen(first, "BinaryExpression", "^", "**"))
  ) {
    return build(power(first, tree.right as Tree), vocabulary);
  }
  const left = part("left");
  const right = part("right");
  const apply = ARITHMETIC.get(operator);
  if (apply) return (environment) => apply(left(environment), right(environment));
  if (!COMPARISONS.has(operator)) throw new Error(`there is no operator ${operator}. Use ==, !=, && or ||`);
  if (isOpen(first, "BinaryExpression", ...COMPARISONS.keys())) {
    throw new Error("comparisons cannot be chained. Write 0 < x && x < 5");
  }
  return comparison(operator, left, right);
}

export function compileExpression(text: string, vocabulary: Vocabulary, path: KeyPath): Compiled {
  if (text.length > MAX_LENGTH) {
    throw refusal(
      path,
      `the expression is longer than ${MAX_LENGTH} characters. Split it into parameters.`,
    );
  }
  try {
    return build(jsep(text.replaceAll("−", "-")), vocabulary);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw refusal(
      path,
      `cannot work out ${JSON.stringify(text)}: ${(error as Error).message.replace(/(?<![.?])$/, ".")}`,
    );
  }
}
