/**
 * Solves one system for several loads. Only those that are independent of each other are solved for, and the others'
 * responses are sums of theirs. Which those are is read from the vectors themselves, so it holds for any kind of load.
 */
import { dot, inverse, times } from "../dense.ts";
import type { LoadCase, Response } from "../fem/system.ts";

/** Gives the responses to some loads, to a tolerance. */
export type Solve = (loads: readonly LoadCase[], tolerance: number) => Promise<Response[]>;

/** Vectors are compared by the sums of every so-manyth entry. It is a prime, well above the most load cases. */
const FOLDS = 251;
/** A load of which less than this share is left, once its parts along the others are taken out, depends on them. */
const DEPENDENT = 1e-11;
/** A sum must match its load in every entry: to the one share of its terms there, or to the other of their largest. */
const MATCH = 1e-9;
const ROUND_OFF = 1e-14;
/**
 * The terms of a sum may be this many times its own size in energy, and so are solved for that much more closely. A sum
 * that cancels further is solved for by itself.
 */
const MOST_CANCELLATION = 10;

/** The two parts of a right-hand side, which have units of their own: the nodal loads and the prescribed values. */
type Parts = readonly [Float64Array, Float64Array];

/** Some loads, and how each of all is made of those. */
interface Plan {
  readonly basis: readonly number[];
  readonly weights: readonly (readonly number[])[];
  /** Of each load, for comparing them. */
  readonly sizes: readonly number[];
}

function partsOf({ load, dirichlet }: LoadCase): Parts {
  const values: number[] = [];
  for (const constraints of dirichlet.values()) {
    for (const { value } of constraints) values.push(value);
  }
  return [load, new Float64Array(values)];
}

function folded(vector: Float64Array): number[] {
  const sums = new Float64Array(FOLDS);
  for (let i = 0; i < vector.length; i++) sums[i % FOLDS] += vector[i];
  return [...sums];
}

/** A short vector for each load, with the same linear relations. Both parts count alike. */
function sketchesOf(loads: readonly Parts[]): number[][] {
  const [first, second] = [0, 1].map((part) => {
    const sketches = loads.map((parts) => folded(parts[part]));
    const largest = Math.max(...sketches.map((sketch) => Math.hypot(...sketch))) || 1;
    return sketches.map((sketch) => sketch.map((x) => x / largest));
  });
  return first.map((sketch, k) => [...sketch, ...second[k]]);
}

/** By Gram and Schmidt's method. It starts from the smallest load, and goes on with the most independent one. */
function planOf(loads: readonly Parts[]): Plan {
  let rests = sketchesOf(loads);
  const sizes = rests.map((sketch) => Math.hypot(...sketch));
  const rising = [...loads.keys()].filter((k) => sizes[k] > 0).sort((a, b) => sizes[a] - sizes[b]);
  const basis: number[] = [];
  /** For each direction, every load's part along it. */
  const projections: number[][] = [];
  while (basis.length < rising.length) {
    const shares = rising.map((k) => Math.hypot(...rests[k]) / sizes[k]);
    if (Math.max(...shares) < DEPENDENT) break;
    const next = rising[shares.indexOf(Math.max(...shares))];
    const length = Math.hypot(...rests[next]);
    const direction = rests[next].map((x) => x / length);
    const along = times(rests, direction);
    rests = rests.map((rest, k) => rest.map((x, i) => x - along[k] * direction[i]));
    basis.push(next);
    projections.push(along);
  }
  const toWeights = inverse(projections.map((along) => basis.map((k) => along[k])));
  const weights = loads.map((_, k) => times(toWeights, projections.map((along) => along[k])));
  return { basis, weights, sizes };
}

function weightedSum(vectors: readonly Float64Array[], weights: readonly number[]): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  vectors.forEach((vector, k) => {
    const weight = weights[k];
    for (let i = 0; i < sum.length; i++) sum[i] += weight * vector[i];
  });
  return sum;
}

/** Whether `wanted` is the weighted sum of the `terms`. Each weight is known to a share of its entry in `scales`. */
function isSum(
  wanted: Float64Array,
  terms: readonly Float64Array[],
  weights: readonly number[],
  scales: readonly number[],
): boolean {
  let largest = 0;
  let excess = 0;
  for (let i = 0; i < wanted.length; i++) {
    let rest = wanted[i];
    let gross = 0;
    for (let k = 0; k < terms.length; k++) {
      rest -= weights[k] * terms[k][i];
      gross += scales[k] * Math.abs(terms[k][i]);
    }
    if (gross > largest) largest = gross;
    if (Math.abs(rest) - MATCH * gross > excess) excess = Math.abs(rest) - MATCH * gross;
  }
  return excess <= ROUND_OFF * largest;
}

/** Whether the plan's sum for a load is truly that load, which its sketch alone does not prove. */
function holdsFor(index: number, { basis, weights, sizes }: Plan, loads: readonly Parts[]): boolean {
  const scales = basis.map((k, j) => Math.max(Math.abs(weights[index][j]), sizes[index] / sizes[k]));
  return loads[index].every((part, p) => isSum(part, basis.map((k) => loads[k][p]), weights[index], scales));
}

/** √(u · K u). */
function energyNorm({ load }: LoadCase, { values, reactions }: Response): number {
  return Math.sqrt(Math.abs(dot(values, load) + dot(values, reactions)));
}

/** The response to each of the loads, which have the same constrained directions. */
export async function superposed(
  loads: readonly LoadCase[],
  solve: Solve,
  tolerance: number,
): Promise<Response[]> {
  if (loads.length === 1) return await solve(loads, tolerance);
  const parts = loads.map(partsOf);
  const plan = planOf(parts);
  const { basis, weights } = plan;
  if (basis.length === 0 || basis.length === loads.length) return await solve(loads, tolerance);

  const terms = await solve(basis.map((k) => loads[k]), tolerance / MOST_CANCELLATION);
  const norms = basis.map((k, j) => energyNorm(loads[k], terms[j]));
  const responses = loads.map((_, k): Response | undefined => {
    if (basis.includes(k)) return terms[basis.indexOf(k)];
    if (!holdsFor(k, plan, parts)) return undefined;
    const sum = {
      values: weightedSum(terms.map(({ values }) => values), weights[k]),
      reactions: weightedSum(terms.map(({ reactions }) => reactions), weights[k]),
      solver: terms[0].solver,
    };
    const gross = dot(weights[k].map(Math.abs), norms);
    return gross <= MOST_CANCELLATION * energyNorm(loads[k], sum) ? sum : undefined;
  });
  const left = loads.filter((_, k) => !responses[k]);
  const others = left.length > 0 ? await superposed(left, solve, tolerance) : [];
  return responses.map((response) => response ?? others.shift()!);
}
