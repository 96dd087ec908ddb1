/** The linear system of a constrained body: assembled and set up once, then solved for any loads. */
import { dot, type Matrix, times } from "../dense.ts";
import { type BlockMatrix, multiply } from "../host/block_matrix.ts";
import { bestGuess } from "../linear/best_guess.ts";
import { chooseSolver } from "../linear/choose_solver.ts";
import type {
  Eigenpairs,
  Eigenproblem,
  LinearSolver,
  RightHandSide,
  SolverContext,
  SolverFacts,
} from "../linear/solver.ts";
import { typicalAspectRatio } from "../mesh/aspect_ratio.ts";
import { nodeCount } from "../mesh/mesh.ts";
import type { RefinementLevels } from "../mesh/refine.ts";
import { assemble, assembleAnew } from "./assembly.ts";
import type { Body } from "./body.ts";
import { coarseningOf } from "./coarsening.ts";
import {
  AXES,
  type Constraints,
  type DirichletByNode,
  freeProjector,
  prescribedValue,
} from "./constraints.ts";
import { isWithin } from "./drift.ts";
import { eliminate, rowTimes, type SavedRow, subtractColumn } from "./elimination.ts";
import { gradientForm, linksOf, type ValueForm } from "./forms.ts";
import { byNode, byRow } from "./numbering.ts";
import { addPencil, type PencilForms } from "./pencil.ts";
import { Space } from "./space.ts";

/** All that the matrix depends on. Of the Dirichlet constraints, only the directions count. */
export interface SystemSpec {
  readonly body: Body;
  readonly constraints: Constraints;
  /** What is added to the body's own stiffness. */
  readonly forms?: readonly ValueForm[];
  /** The same, for an eigenproblem that is shifted. */
  readonly shift?: { readonly factor: number; readonly forms: PencilForms };
  readonly levels?: RefinementLevels;
  /** How many eigenpairs will be asked for. */
  readonly eigenpairs?: number;
}

export interface LoadCase {
  /** Node by node. */
  readonly load: Float64Array;
  /** Those of the spec, with any values. */
  readonly dirichlet: DirichletByNode;
  /** The values of responses like the one that is wanted. The iteration starts from their best sum. */
  readonly guesses?: readonly Float64Array[];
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

/** A preconditioner is kept while the moduli stay within this factor of its own, which costs at most 40% more iterations. */
const MOST_DRIFT = 2;

/** Adds the other forms to a matrix that has the body's stiffness, and constrains it. Gives the constrained rows as they were. */
function complete(
  matrix: BlockMatrix,
  space: Space,
  { forms = [], shift }: SystemSpec,
): Map<number, SavedRow> {
  for (const form of forms) assemble(space, form, matrix);
  if (shift) addPencil(space, shift.forms, matrix, shift.factor);
  space.trim();
  const savedRows = eliminate(matrix, space);
  space.rigidTies.condense(matrix, savedRows);
  return savedRows;
}

/** For an external solver. Of the matrix, only the pattern and the constrained rows are kept. */
async function streamed(
  { body, constraints, forms = [], levels = [] }: SystemSpec,
  { workspace, stopwatch }: SolverContext,
): Promise<{ space: Space; savedRows: ReadonlyMap<number, SavedRow>; solver: LinearSolver }> {
  const [{ StreamedMatrix }, { StreamedSolver }] = await Promise.all([
    import("./streamed_matrix.ts"),
    import("../linear/streamed_solver.ts"),
  ]);
  return stopwatch.time("assemble", () => {
    const { mesh, kinematics: { unknowns } } = body;
    const space = new Space(workspace, mesh, unknowns, constraints, { links: forms.flatMap(linksOf) });
    const matrix = new StreamedMatrix(space, body, forms);
    const solver = new StreamedSolver({
      shape: matrix.shape,
      slabs: () => matrix.slabs(),
      coarsening: () => coarseningOf(space, levels),
      aspectRatio: typicalAspectRatio(mesh),
    });
    return { space, savedRows: matrix.savedRows, solver };
  });
}

export class System implements Disposable {
  private constructor(
    readonly space: Space,
    /** Its body is the one that the solver was last set up for. */
    private spec: SystemSpec,
    private savedRows: ReadonlyMap<number, SavedRow>,
    private readonly solver: LinearSolver,
    private readonly resources: DisposableStack,
    /** A streamed system has none. */
    private readonly matrix?: BlockMatrix,
  ) {}

  static async build(spec: SystemSpec, context: SolverContext): Promise<System> {
    const { workspace, stopwatch, log } = context;
    const { body, constraints, forms = [], levels = [], eigenpairs } = spec;
    const { mesh, kinematics: { unknowns } } = body;
    log.progress("Assembling");
    workspace.expect(nodeCount(mesh) * unknowns);
    using resources = new DisposableStack();
    resources.use(workspace.scope());
    if (context.backend === "petsc") {
      const { space, savedRows, solver } = await streamed(spec, context);
      return new System(space, spec, savedRows, solver, resources.move());
    }
    const { space, matrix, savedRows } = stopwatch.time("assemble", () => {
      const space = new Space(workspace, mesh, unknowns, constraints, { links: forms.flatMap(linksOf) });
      const matrix = assemble(space, gradientForm(body));
      return { space, matrix, savedRows: complete(matrix, space, spec) };
    });
    const traits = { aspectRatio: typicalAspectRatio(mesh), eigenpairs };
    const solver = resources.use(
      await chooseSolver(matrix, () => coarseningOf(space, levels), context, traits),
    );
    return new System(space, spec, savedRows, solver, resources.move(), matrix);
  }

  /**
   * Gives some systems a body that differs from theirs in its moduli alone. They must differ from each other only in
   * their Dirichlet constraints, so that one assembly serves them all. The pattern and any ordering are kept. None may be
   * streamed.
   */
  static async update(systems: readonly System[], body: Body, context: SolverContext): Promise<void> {
    const [first, ...others] = systems;
    context.log.progress("Assembling");
    context.stopwatch.time("assemble", () => {
      assembleAnew(first.space, body, first.matrix!);
      for (const { matrix } of others) matrix!.values.set(first.matrix!.values);
      for (const system of systems) system.savedRows = complete(system.matrix!, system.space, system.spec);
    });
    for (const [earlier, alike] of Map.groupBy(systems, ({ spec }) => spec.body.moduli)) {
      const isSlight = isWithin(MOST_DRIFT, body, earlier);
      for (const system of alike) {
        if (!isSlight) system.spec = { ...system.spec, body };
        await system.solver.update(context, isSlight);
      }
    }
  }

  async solve(cases: readonly LoadCase[], context: SolverContext): Promise<Response[]> {
    const lifted = cases.map((loadCase) => this.#lift(loadCase));
    const { solutions, facts } = await this.solver.solve(lifted, context);
    return solutions.map((solution, k) => ({ ...this.#expand(solution, lifted[k]), solver: facts }));
  }

  /** Its vectors are by row, and its B is that of a Pencil on this space. */
  eigenpairs(
    problem: Eigenproblem,
    context: SolverContext,
  ): Promise<Eigenpairs> {
    return this.solver.eigenpairs(problem, context);
  }

  [Symbol.dispose](): void {
    this.resources.dispose();
  }

  #entries(vector: Float64Array, row: number): Float64Array {
    return vector.subarray(row * this.space.unknowns, (row + 1) * this.space.unknowns);
  }

  /** Moves the prescribed values u₀ into the load, which becomes Π (f − K u₀). */
  #lift({ load: nodal, dirichlet, guesses = [] }: LoadCase): Lifted {
    const { numbering: { rows, count }, unknowns: n } = this.space;
    const load = byRow(nodal, rows, count, n);
    const constrained = Array.from(dirichlet, ([node, constraints]): ConstrainedRow => ({
      node,
      row: rows[node],
      value: prescribedValue(constraints),
      projector: freeProjector(constraints),
      applied: AXES[n].map((_, i) => load[rows[node] * n + i]),
    }));
    for (const { row, value } of constrained) {
      if (value.some(Boolean)) subtractColumn(this.savedRows.get(row)!, value, load);
    }
    this.space.rigidTies.gather(load);
    let liftingEnergy = 0;
    for (const { row, value, projector, applied } of constrained) {
      const entries = this.#entries(load, row);
      liftingEnergy += dot(value, applied) - dot(value, entries);
      entries.set(times(projector, entries));
    }
    const vectors = guesses.map((values) => this.#freePart(values, constrained));
    const guess = this.matrix && vectors.length > 0
      ? bestGuess(this.space.workspace, this.matrix, load, vectors)
      : undefined;
    return { load, guess, liftingEnergy, levelEnergy: this.#levelEnergy(load, constrained), constrained };
  }

  /** Of a scalar field that forms hold to some level. Where only prescribed values do, the lifting accounts for it. */
  #levelEnergy(load: Float64Array, constrained: readonly ConstrainedRow[]): number | undefined {
    const { workspace, unknowns } = this.space;
    if (!this.matrix || unknowns > 1 || !this.spec.forms?.length) return undefined;
    using _ = workspace.scope();
    const uniform = workspace.allocate(Float64Array, load.length).fill(1);
    for (const { row } of constrained) uniform[row] = 0;
    const stiffness = multiply(
      workspace,
      this.matrix,
      uniform,
      workspace.allocate(Float64Array, load.length),
    );
    return stiffness > 0 ? dot(uniform, load) ** 2 / stiffness : undefined;
  }

  /** Goes from nodes to rows, and leaves the prescribed values out. */
  #freePart(values: Float64Array, constrained: readonly ConstrainedRow[]): Float64Array {
    const { numbering: { rows, count }, unknowns: n } = this.space;
    const free = new Float64Array(count * n);
    for (let node = 0; node < rows.length; node++) {
      for (let i = 0; i < n; i++) free[rows[node] * n + i] = values[node * n + i];
    }
    for (const { row, projector } of constrained) {
      const entries = this.#entries(free, row);
      entries.set(times(projector, entries));
    }
    return free;
  }

  /** Puts the prescribed values back, and goes from rows to nodes. */
  #expand(solution: Float64Array, { constrained }: Lifted): Omit<Response, "solver"> {
    const { numbering: { rows }, unknowns: n } = this.space;
    for (const { row, value, projector } of constrained) {
      const entries = this.#entries(solution, row);
      const free = times(projector, entries);
      for (let i = 0; i < n; i++) entries[i] = free[i] + value[i];
    }
    this.space.rigidTies.spread(solution);
    const values = byNode(solution, rows, n);
    const reactions = new Float64Array(values.length);
    for (const { node, row, applied } of constrained) {
      const internal = rowTimes(this.savedRows.get(row)!, solution, n);
      for (let i = 0; i < n; i++) reactions[node * n + i] = internal[i] - applied[i];
    }
    return { values, reactions };
  }
}
