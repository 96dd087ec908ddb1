/** The linear system of a constrained body: assembled and set up once, then solved for any loads. */
import { dot, type Matrix, times } from "../dense.ts";
import { chooseSolver } from "../linear/choose_solver.ts";
import type { LinearSolver, RightHandSide, SolverContext, SolverFacts } from "../linear/solver.ts";
import { typicalAspectRatio } from "../mesh/aspect_ratio.ts";
import { nodeCount } from "../mesh/mesh.ts";
import type { RefinementLevels } from "../mesh/refine.ts";
import { assemble } from "./assembly.ts";
import type { Body } from "./body.ts";
import { coarseningOf } from "./coarsening.ts";
import { type Constraints, type DirichletByNode, freeProjector, prescribedValue } from "./constraints.ts";
import { eliminate, rowTimes, type SavedRow, subtractColumn } from "./elimination.ts";
import { gradientForm, linksOf, type ValueForm } from "./forms.ts";
import { Space } from "./space.ts";

/** All that the matrix depends on. Of the Dirichlet constraints, only the directions count. */
export interface SystemSpec {
  readonly body: Body;
  readonly constraints: Constraints;
  /** What is added to the body's own stiffness. */
  readonly forms?: readonly ValueForm[];
  readonly levels?: RefinementLevels;
}

export interface LoadCase {
  /** Node by node. */
  readonly load: Float64Array;
  /** Those of the spec, with any values. */
  readonly dirichlet: DirichletByNode;
}

export interface Response {
  /** Node by node. */
  readonly values: Float64Array;
  /** What the constraints put on the body. */
  readonly reactions: Float64Array;
  readonly solver: SolverFacts;
}

/** A node with Dirichlet constraints, in one load case. */
interface ConstrainedRow {
  readonly node: number;
  readonly row: number;
  readonly value: readonly number[];
  readonly projector: Matrix;
  /** The load on the row before the constraints were applied. */
  readonly applied: readonly number[];
}

/** A load on the free degrees of freedom. */
interface Lifted extends RightHandSide {
  readonly constrained: readonly ConstrainedRow[];
}

/** Sums `n` values a node into `count` rows. Most nodes carry no load, and their rows are left untouched. */
function byRow(nodal: Float64Array, rows: Int32Array, count: number, n: number): Float64Array {
  const sums = new Float64Array(count * n);
  for (let node = 0; node < rows.length; node++) {
    for (let i = 0; i < n; i++) {
      if (nodal[node * n + i] !== 0) sums[rows[node] * n + i] += nodal[node * n + i];
    }
  }
  return sums;
}

function byNode(solution: Float64Array, rows: Int32Array, n: number): Float64Array {
  const values = new Float64Array(rows.length * n);
  for (let node = 0; node < rows.length; node++) {
    for (let i = 0; i < n; i++) values[node * n + i] = solution[rows[node] * n + i];
  }
  return values;
}

export class System implements Disposable {
  private constructor(
    readonly space: Space,
    private readonly savedRows: ReadonlyMap<number, SavedRow>,
    private readonly solver: LinearSolver,
    private readonly resources: DisposableStack,
  ) {}

  static async build(spec: SystemSpec, context: SolverContext): Promise<System> {
    const { workspace, stopwatch, log } = context;
    const { body, constraints, forms = [], levels = [] } = spec;
    const { mesh, kinematics: { unknowns } } = body;
    log.progress("Assembling");
    workspace.expect(nodeCount(mesh) * unknowns);
    using resources = new DisposableStack();
    resources.use(workspace.scope());
    const { space, matrix, savedRows } = stopwatch.time("assemble", () => {
      const space = new Space(workspace, mesh, unknowns, constraints, { links: forms.flatMap(linksOf) });
      const matrix = assemble(space, gradientForm(body));
      for (const form of forms) assemble(space, form, matrix);
      space.trim();
      return { space, matrix, savedRows: eliminate(matrix, space) };
    });
    const traits = { aspectRatio: typicalAspectRatio(mesh) };
    const solver = resources.use(
      await chooseSolver(matrix, () => coarseningOf(space, levels), context, traits),
    );
    return new System(space, savedRows, solver, resources.move());
  }

  async solve(cases: readonly LoadCase[], context: SolverContext): Promise<Response[]> {
    const lifted = cases.map((loadCase) => this.#lift(loadCase));
    const { solutions, facts } = await this.solver.solve(lifted, context);
    return solutions.map((solution, k) => ({ ...this.#expand(solution, lifted[k]), solver: facts }));
  }

  [Symbol.dispose](): void {
    this.resources.dispose();
  }

  #entries(vector: Float64Array, row: number): Float64Array {
    return vector.subarray(row * this.space.unknowns, (row + 1) * this.space.unknowns);
  }

  /** Moves the prescribed values u₀ into the load, which becomes Π (f − K u₀). */
  #lift({ load: nodal, dirichlet }: LoadCase): Lifted {
    const { numbering: { rows, count }, unknowns: n } = this.space;
    const load = byRow(nodal, rows, count, n);
    const constrained = Array.from(dirichlet, ([node, constraints]): ConstrainedRow => ({
      node,
      row: rows[node],
      value: prescribedValue(constraints),
      projector: freeProjector(constraints),
      applied: Array.from(this.#entries(load, rows[node])),
    }));
    for (const { row, value } of constrained) {
      if (value.some(Boolean)) subtractColumn(this.savedRows.get(row)!, value, load);
    }
    let liftingEnergy = 0;
    for (const { row, value, projector, applied } of constrained) {
      const entries = this.#entries(load, row);
      liftingEnergy += dot(value, applied) - dot(value, entries);
      entries.set(times(projector, entries));
    }
    return { load, liftingEnergy, constrained };
  }

  /** Puts the prescribed values back, and goes from rows to nodes. */
  #expand(solution: Float64Array, { constrained }: Lifted): Omit<Response, "solver"> {
    const { numbering: { rows }, unknowns: n } = this.space;
    for (const { row, value, projector } of constrained) {
      const entries = this.#entries(solution, row);
      entries.set(times(projector, entries).map((free, i) => free + value[i]));
    }
    const values = byNode(solution, rows, n);
    const reactions = new Float64Array(values.length);
    for (const { node, row, applied } of constrained) {
      const internal = rowTimes(this.savedRows.get(row)!, solution, n);
      reactions.set(internal.map((force, i) => force - applied[i]), node * n);
    }
    return { values, reactions };
  }
}
