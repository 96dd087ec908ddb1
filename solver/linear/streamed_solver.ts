/**
 * Has an external solver solve a matrix that we never hold, and takes nothing on trust. The residual r of each answer
 * is worked out here in f64, from rows that are assembled again. A rough solution d of A d = r then gives r · d, the
 * energy of the error.
 */
import { dot } from "../dense.ts";
import { RunError } from "../errors.ts";
import type { Slab } from "../host/slab.ts";
import { counted, formatNumber } from "../wording.ts";
import { diagonalOf } from "./aggregation.ts";
import type { Solution } from "./conjugate_gradients.ts";
import { failure, StoppingTest, warnOfRoundOff } from "./convergence.ts";
import { isFlat } from "./costs.ts";
import type { Session } from "./external.ts";
import { Iterate } from "./iterate.ts";
import { type RowScales, rowScalesOf } from "./row_scales.ts";
import type {
  Coarsening,
  LinearSolver,
  MatrixTraits,
  RightHandSide,
  SolverContext,
  SolverFacts,
} from "./solver.ts";

export interface StreamedOperator extends MatrixTraits {
  readonly shape: { readonly rows: number; readonly blocks: number; readonly blockSize: number };
  slabs(): Iterable<Slab>;
  coarsening(): Coarsening;
}

/** The error is measured by a solve whose residual falls by this factor, which takes an iteration or two. */
const MEASURING_GAIN = 0.3;
/** The external solver's own measure reads lower than that, so it is asked for this share of what is wanted. */
const MARGIN = 0.4;
/** More is not to be had in one round. */
const ROUND_GAIN = 1e-12;
/** No eigenvalue of D⁻¹A is above the unknowns of one cell (Wathen, 1987). */
const MOST_RADIUS = 30;

/** A solution of A d = r, where d = `unit` · x. */
interface Correction {
  readonly x: Float64Array;
  readonly unit: number;
  readonly iterations: number;
  /** That of the error which left the residual r. */
  readonly energy: number;
}

/** The slabs, with a word of progress. Timers and signals are heard between them. */
async function* reported(
  operator: StreamedOperator,
  task: string,
  { log, signal }: SolverContext,
): AsyncIterable<Slab> {
  for (const slab of operator.slabs()) {
    log.progress(`${task}: ${Math.floor(100 * slab.first / operator.shape.rows)}%`);
    yield slab;
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
  }
}

/** r · D⁻¹ r over the radius of D⁻¹A is below r · A⁻¹ r. This bound owes nothing to the external solver. */
function leastEnergy(residual: Float64Array, { inverseDiagonal }: RowScales): number {
  let sum = 0;
  for (let i = 0; i < residual.length; i++) sum += residual[i] * inverseDiagonal[i] * residual[i];
  return sum / MOST_RADIUS;
}

/** The rounds for the loads of one session. */
class Rounds {
  constructor(
    private readonly session: Session,
    private readonly iterate: Iterate,
    private readonly rows: RowScales,
    private readonly context: SolverContext,
  ) {}

  async solve({ load, liftingEnergy }: RightHandSide): Promise<Solution> {
    const { iterate, context: { tolerance } } = this;
    iterate.start(load);
    const scaled = iterate.scaledResidual();
    if (scaled.unit === 0) return { x: iterate.x.slice(), iterations: 0, residual: 0 };
    let correction = await this.#correction(scaled, MARGIN * tolerance, { iterations: 0, error: 1 });
    const loadEnergy = correction.energy;
    const test = new StoppingTest(tolerance, loadEnergy, loadEnergy);
    const penalized = iterate.isPenalized(loadEnergy);
    for (let iterations = 0;;) {
      iterations += correction.iterations;
      await iterate.correct(correction.unit, correction.x);
      test.measureAgainst({
        soft: penalized ? await iterate.softEnergy(loadEnergy) : undefined,
        solution: iterate.energyBeside(liftingEnergy),
      });
      const left = iterate.scaledResidual();
      const energy = left.unit === 0 ? 0 : (await this.#correction(left, MEASURING_GAIN)).energy;
      const error = test.relativeError(energy);
      if (test.accepts(energy)) return { x: iterate.x.slice(), iterations, residual: error };
      const gain = Math.min(MEASURING_GAIN, MARGIN * tolerance / error);
      correction = await this.#correction(left, gain, { iterations, error });
    }
  }

  /** Progress is told as going on from `before`, if that is given. */
  async #correction(
    { residual, unit }: { residual: Float64Array; unit: number },
    gain: number,
    before?: { iterations: number; error: number },
  ): Promise<Correction> {
    if (!Number.isFinite(unit)) throw failure("its numbers overflowed");
    const { x, iterations } = await this.session.solve(
      residual,
      Math.max(gain, ROUND_GAIN),
      (count, fall) => {
        if (!before) return;
        const done = counted(before.iterations + count, "iteration");
        this.context.log.progress(`Solving: ${done}, residual ${formatNumber(before.error * fall, 2)}`);
      },
    );
    const energy = Math.max(Math.abs(dot(residual, x)), leastEnergy(residual, this.rows)) * unit ** 2;
    if (!Number.isFinite(energy)) throw failure("its numbers overflowed");
    return { x, unit, iterations, energy };
  }
}

/** Each call of `solve` sets the external solver up afresh, so that nothing waits, idle, between two. */
export class StreamedSolver implements LinearSolver {
  constructor(private readonly operator: StreamedOperator) {}

  async solve(
    loads: readonly RightHandSide[],
    context: SolverContext,
  ): Promise<{ solutions: Float64Array[]; facts: SolverFacts }> {
    const { operator } = this;
    const { workspace, stopwatch, solver = "auto" } = context;
    const isThin = solver === "auto" && isFlat(operator.aspectRatio);
    const method = solver === "direct" || isThin ? "direct" : "multigrid";
    using _ = workspace.scope();
    const inverseDiagonal = workspace.allocate(Float64Array, operator.shape.rows * operator.shape.blockSize);
    const system = {
      ...operator.shape,
      slabs: () => this.#slabsNoting(inverseDiagonal, context),
      levels: method === "multigrid" ? operator.coarsening() : undefined,
    };
    const started = stopwatch.total - stopwatch.seconds.assemble;
    return await context.petsc!.withSession(system, context, async (session) => {
      stopwatch.seconds.setup += stopwatch.total - stopwatch.seconds.assemble - started;
      const rows = rowScalesOf(inverseDiagonal);
      const iterate = new Iterate(
        workspace,
        () => reported(operator, "Checking the residual", context),
        rows,
      );
      const rounds = new Rounds(session, iterate, rows, context);
      const solutions: Solution[] = [];
      for (const load of loads) solutions.push(await stopwatch.wait("solve", () => rounds.solve(load)));
      const iterations = Math.max(0, ...solutions.map((solution) => solution.iterations));
      const residual = Math.max(0, ...solutions.map((solution) => solution.residual));
      warnOfRoundOff(residual, context);
      const { device, levels } = session;
      const reason = isThin ? "the elements are flat" : undefined;
      return {
        solutions: solutions.map(({ x }) => x),
        facts: { method, backend: "petsc", device, reason, levels, iterations, residual },
      };
    });
  }

  eigenpairs(): never {
    throw new RunError("--backend petsc finds no eigenvalues.");
  }

  /** Nothing is kept of the old values. */
  async update(): Promise<void> {}

  [Symbol.dispose](): void {}

  /** The first pass, which notes the diagonal on its way. Its time counts as assembly. */
  async *#slabsNoting(inverseDiagonal: Float64Array, context: SolverContext): AsyncIterable<Slab> {
    const { workspace, stopwatch } = context;
    const started = stopwatch.total;
    for await (const slab of reported(this.operator, "Assembling", context)) {
      const { inverse, norms } = diagonalOf(workspace, slab.matrix);
      inverseDiagonal.set(inverse, slab.first * slab.matrix.height);
      workspace.free(inverse, norms);
      yield slab;
    }
    stopwatch.seconds.assemble += stopwatch.total - started;
  }
}
