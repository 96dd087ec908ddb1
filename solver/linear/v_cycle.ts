/** The multigrid V-cycle, as a list of backend steps. */
import type { Backend, Step } from "../backend/backend.ts";
import type { Iteration } from "./conjugate_gradients.ts";
import type { Hierarchy } from "./hierarchy.ts";

/** Lanczos estimates the spectrum from below; a smoother that overshoots it would diverge. */
const MARGIN = 1.1;
/** The smoother damps the eigenvalues from this share of the largest, over its degree, upwards. */
const LOWEST = 0.3;

/** Past the two finest levels, another step costs next to nothing. */
export function smootherDegree(depth: number): number {
  return depth < 2 ? 2 : 3;
}

/** The weights of the Jacobi steps that together make the Chebyshev smoother: its roots' reciprocals. */
function chebyshevWeights(radius: number, degree: number): number[] {
  const high = MARGIN * radius;
  const low = LOWEST * high / degree;
  return Array.from(
    { length: degree },
    (_, k) => 2 / (high + low + (high - low) * Math.cos(Math.PI * (k + 0.5) / degree)),
  );
}

/** A residual on its way down to the next level. */
interface Descent<Vector, Matrix> {
  readonly restrictor: Matrix;
  readonly residual: Vector;
}

/** The steps that approximate A⁻¹ `b`, and the vector they leave it in. `finest` is A on the backend. */
function vCycle<Vector, Matrix>(
  backend: Backend<Vector, Matrix>,
  { levels, lower, upper }: Hierarchy,
  scale: number,
  finest: Matrix,
  b: Vector,
): { steps: Step[]; result: Vector } {
  const steps: Step[] = [];

  /** Below the finest level, `b` is still to be filled from `above`. */
  function descend(depth: number, b: Vector, above?: Descent<Vector, Matrix>): Vector {
    const level = levels[depth];
    const { rows, height } = level?.matrix ?? lower;
    let x = backend.vector(rows, height);
    let spare = backend.vector(rows, height);
    if (!level) {
      if (above) steps.push(backend.multiply(above.restrictor, above.residual, b));
      steps.push(backend.multiply(backend.matrix(lower, scale ** -0.5), b, spare));
      steps.push(backend.multiply(backend.matrix(upper, scale ** -0.5), spare, x));
      return x;
    }
    const matrix = depth === 0 ? finest : backend.matrix(level.matrix, scale);
    const d = backend.vector(rows, height, level.inverseDiagonal, 1 / scale);
    const weights = chebyshevWeights(level.radius, smootherDegree(depth));
    const smooth = (weight: number): void => {
      steps.push(backend.smooth(matrix, d, weight, x, b, spare));
      [x, spare] = [spare, x];
    };
    steps.push(
      above
        ? backend.restrict(above.restrictor, d, weights[0], above.residual, b, x)
        : backend.smooth(matrix, d, weights[0], undefined, b, x),
    );
    for (const weight of weights.slice(1)) smooth(weight);
    const coarse = backend.vector(level.restrictor.rows, level.restrictor.height);
    steps.push(backend.residual(matrix, x, b, spare));
    const restrictor = backend.matrix(level.restrictor, 1);
    const correction = descend(depth + 1, coarse, { restrictor, residual: spare });
    steps.push(backend.multiply(backend.matrix(level.prolongator, 1), correction, x, true));
    // Ending on the smallest weight leaves the least f32 round-off in the high frequencies.
    for (const weight of weights.toReversed()) smooth(weight);
    return x;
  }

  return { result: descend(0, b), steps };
}

/** Puts the hierarchy on the backend, with every matrix times `scale`. */
export function multigridIteration(backend: Backend, hierarchy: Hierarchy, scale: number): Iteration {
  const { matrix } = hierarchy;
  const finest = backend.matrix(matrix, scale, true);
  const r = backend.vector(matrix.rows, matrix.height);
  const { steps, result } = vCycle(backend, hierarchy, scale, finest, r);
  return { precondition: steps, recurrence: backend.recurrence(finest, r, result), batch: backend.batch };
}
