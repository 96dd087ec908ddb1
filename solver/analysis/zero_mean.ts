/**
 * Elasticity under constraints on the mean motion: Σ mode · u = 0 over all nodes, for some rigid modes C.
 *
 * Lagrange multipliers would make the matrix indefinite. Instead, the load is projected until it does no work
 * on the motions that are free, those motions are pinned without stress, and the solution is projected back.
 */
import type { SolverContext, SolverFacts } from "../linear/solver.ts";
import { InputError } from "../errors.ts";
import { anchorsOf, type Freedom, freedomOf } from "../fem/free_motion.ts";
import { AXES, type Hold, type Holds, NOBODY } from "../fem/holds.ts";
import { modesAt } from "../fem/rigid_modes.ts";
import { buildSystem, type SystemSpec } from "../fem/system.ts";
import { dot, inverse, times } from "../linear/dense.ts";
import { type Mesh, nodeCount, nodePoint } from "../mesh/mesh.ts";
import { refuseLoosePieces } from "./elastic.ts";

/** Each rigid mode at every node. */
function modeFields(mesh: Mesh, { centre, scale }: Freedom): Float64Array[] {
  const d = mesh.dimension, fields = modesAt(d, centre).map(() => new Float64Array(d * nodeCount(mesh)));
  for (let node = 0; node < nodeCount(mesh); node++) {
    modesAt(d, nodePoint(mesh, node).map((x, axis) => (x - centre[axis]) / scale)).forEach((vector, m) =>
      fields[m].set(vector, d * node)
    );
  }
  return fields;
}

function combine(
  fields: readonly Float64Array[],
  weights: readonly number[],
  onto: Float64Array,
): Float64Array {
  const sum = onto.slice();
  fields.forEach((field, k) => field.forEach((x, i) => sum[i] += weights[k] * x));
  return sum;
}

/** An orthonormal basis of what `fields` add to the orthonormal `known`, by Gram and Schmidt's method. */
function orthonormal(fields: readonly Float64Array[], known: readonly Float64Array[] = []): Float64Array[] {
  const basis = [...known],
    without = (field: Float64Array): Float64Array =>
      combine(basis, basis.map((unit) => -dot(unit, field)), field);
  for (const field of fields) {
    // The second pass takes out what round-off left in the first.
    const rest = without(without(field)), length = Math.sqrt(dot(rest, rest));
    if (length > 1e-9 * Math.sqrt(dot(field, field))) basis.push(rest.map((x) => x / length));
  }
  return basis.slice(known.length);
}

/** Whether the holds alone settle the mean of some combination of `constraints`. All holds are along axes. */
function isRedundant(constraints: readonly Float64Array[], holds: Holds, d: number): boolean {
  const parts = constraints.map((field) => field.slice());
  for (const { node, direction } of anchorsOf(holds)) {
    for (const part of parts) part[node * d + direction.indexOf(1)] = 0;
  }
  return orthonormal(parts).length < parts.length;
}

/** `holds`, and one more unknown for each free motion, chosen by elimination with the largest pivots. */
function withPins(holds: Holds, free: readonly Float64Array[], d: number): Holds {
  const pinned = new Map<number, readonly Hold[]>(holds);
  for (let rest = free; rest.length > 0;) {
    const [first] = rest,
      entry = first.reduce((best, x, i) => Math.abs(x) > Math.abs(first[best]) ? i : best, 0),
      node = Math.floor(entry / d);
    pinned.set(node, [...pinned.get(node) ?? [], { direction: AXES[d][entry % d], value: 0, owner: NOBODY }]);
    rest = rest.slice(1).map((other) => combine([first], [-other[entry] / first[entry]], other));
  }
  return pinned;
}

export interface ConstrainedResponse {
  readonly values: Float64Array;
  /** K u: the load, less what the constraints take, plus the reactions. */
  readonly internal: Float64Array;
  /** The size of what the constraints take, as a share of all the forces. */
  readonly taken: number;
  readonly unknowns: number;
  readonly solver: SolverFacts;
}

/** `modes` are the constrained ones, numbered as in rigid_modes.ts. `label` begins a refusal. */
export async function solveWithZeroMean(
  spec: SystemSpec,
  load: Float64Array,
  modes: readonly number[],
  context: SolverContext,
  label: string,
): Promise<ConstrainedResponse> {
  const { mesh } = spec.body,
    d = mesh.dimension,
    freedom = freedomOf(mesh, d, anchorsOf(spec.holds)),
    none = new Float64Array(load.length);
  const all = modes.length > 0 ? modeFields(mesh, freedom) : [], constraints = modes.map((mode) => all[mode]);
  // Motions that neither the holds nor the constraints stop are left unpinned, and so refused.
  const free = orthonormal(
    freedom.motions.filter((motion) => motion.every((x, mode) => modes.includes(mode) || Math.abs(x) < 1e-9))
      .map((motion) => combine(all, motion, none)),
  );
  if (isRedundant(constraints, spec.holds, d)) {
    throw new InputError(
      `${label}: so many nodes are held that the part's mean motion is already settled. Set "no_rigid_motion" to false.`,
    );
  }
  const holds = withPins(spec.holds, free, d),
    still = new Map([...holds].map(([node, own]) => [node, own.map((hold) => ({ ...hold, value: 0 }))]));
  refuseLoosePieces(mesh, holds, false, label);
  using system = await buildSystem({ ...spec, holds }, context);

  // The multipliers of the free motions take what is unbalanced in the load. Each of the others needs a solve.
  const open = orthonormal(constraints, free), basis = [...open, ...free];
  const balanced = combine(free, free.map((motion) => -dot(motion, load)), load);
  const base = await system.solve(balanced, holds), responses = [];
  for (const force of open) responses.push(await system.solve(force, still));
  const shapes = [...responses.map(({ values }) => values), ...free];
  const amounts = times(
    inverse(basis.map((constraint) => shapes.map((shape) => dot(constraint, shape)))),
    basis.map((constraint) => -dot(constraint, base.values)),
  );
  const applied = combine(open, amounts, balanced);
  const internal = combine(
    [base.reactions, ...responses.map(({ reactions }) => reactions)],
    [1, ...amounts],
    applied,
  );
  const size = (forces: Float64Array): number => forces.reduce((sum, x) => sum + Math.abs(x), 0);
  const taken = size(combine([load], [-1], applied)) / (size(internal) + size(load) || 1);
  return {
    values: combine(shapes, amounts, base.values),
    internal,
    taken,
    unknowns: system.unknowns,
    solver: system.facts,
  };
}
