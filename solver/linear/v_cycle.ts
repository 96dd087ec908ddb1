/** The multigrid V-cycle, as a list of backend steps. */
import type { Backend, BundleMap, Products, Step } from "../backend/backend.ts";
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

/** A level of a hierarchy on a backend. */
interface PlacedLevel<Vector, Matrix> {
  readonly nodes: number;
  readonly size: number;
  readonly matrix: Matrix;
  /** The steps of its Chebyshev smoother. A level without them is swept by Gauss-Seidel. */
  readonly jacobi?: { readonly inverseDiagonal: Vector; readonly weights: readonly number[] };
  readonly restrictor: Matrix;
  readonly prolongator: Matrix;
}

/** A residual on its way down to the next level. */
interface Descent<Vector, Matrix> {
  readonly restrictor: Matrix;
  readonly residual: Vector;
}

/** Steps, and the vector that they leave their result in. */
interface Cycle<Vector> {
  readonly steps: readonly Step[];
  readonly result: Vector;
}

/** A hierarchy on a backend, with every matrix times one scale. */
export class Multigrid<Vector = unknown, Matrix = unknown> {
  readonly #backend: Backend<Vector, Matrix>;
  readonly #finest: { readonly nodes: number; readonly size: number; readonly matrix: Matrix };
  readonly #levels: readonly PlacedLevel<Vector, Matrix>[];
  readonly #coarsest: {
    readonly nodes: number;
    readonly size: number;
    readonly lower: Matrix;
    readonly upper: Matrix;
  };

  constructor(backend: Backend<Vector, Matrix>, { matrix, levels, lower, upper }: Hierarchy, scale: number) {
    this.#backend = backend;
    this.#finest = { nodes: matrix.rows, size: matrix.height, matrix: backend.matrix(matrix, scale, true) };
    // The CPU frees each matrix once it has rounded it. From the smallest up, the next then fits in the room that is left.
    this.#levels = levels.toReversed().map((level) => {
      const depth = levels.indexOf(level);
      const isSwept = depth === 0 && backend.plain.sweeps !== undefined;
      const jacobi = isSwept ? undefined : {
        weights: chebyshevWeights(level.radius(), smootherDegree(depth)),
        inverseDiagonal: backend.vector(level.inverseDiagonal, level.matrix.height, 1 / scale),
      };
      return {
        nodes: level.matrix.rows,
        size: level.matrix.height,
        jacobi,
        prolongator: backend.matrix(level.prolongator, 1),
        restrictor: backend.matrix(level.restrictor, 1),
        matrix: depth === 0 ? this.#finest.matrix : backend.matrix(level.matrix, scale),
      };
    }).reverse();
    this.#coarsest = {
      nodes: lower.rows,
      size: lower.height,
      lower: backend.matrix(lower, scale ** -0.5),
      upper: backend.matrix(upper, scale ** -0.5),
    };
  }

  /** Conjugate gradients for one load, with a V-cycle as their preconditioner. */
  iteration(): Iteration {
    const backend = this.#backend;
    const { nodes, size, matrix } = this.#finest;
    const r = backend.plain.zeros(nodes, size);
    const { steps, result } = this.#cycle(backend.plain, 0, r);
    return { precondition: steps, recurrence: backend.recurrence(matrix, r, result), batch: backend.batch };
  }

  /** A V-cycle on each lane of a bundle. */
  bundleMap(): BundleMap {
    const backend = this.#backend;
    const { nodes, size, matrix } = this.#finest;
    const r = backend.bundled.zeros(nodes, size);
    const { steps, result } = this.#cycle(backend.bundled, 0, r);
    return backend.bundleMap(matrix, r, steps, result);
  }

  /** Approximates A⁻¹ `b` on one level. Below the finest, `b` is still to be filled from `above`. */
  #cycle(
    products: Products<Vector, Matrix>,
    depth: number,
    b: Vector,
    above?: Descent<Vector, Matrix>,
  ): Cycle<Vector> {
    const level = this.#levels[depth];
    const { nodes, size } = level ?? this.#coarsest;
    let x = products.zeros(nodes, size);
    let spare = products.zeros(nodes, size);
    if (!level) {
      const { lower, upper } = this.#coarsest;
      const descent = above ? [products.multiply(above.restrictor, above.residual, b)] : [];
      return {
        steps: [...descent, products.multiply(lower, b, spare), products.multiply(upper, spare, x)],
        result: x,
      };
    }
    const { matrix, jacobi } = level;
    if (!jacobi) {
      const { forward, backward } = products.sweeps!(matrix);
      const correction = this.#correction(products, depth, spare, x);
      return { steps: [forward(b, x, spare), ...correction, backward(b, x)], result: x };
    }
    const { inverseDiagonal: d, weights } = jacobi;
    const steps = [
      above
        ? products.restrict(above.restrictor, d, weights[0], above.residual, b, x)
        : products.smooth(matrix, d, weights[0], undefined, b, x),
    ];
    for (const weight of weights.slice(1)) {
      steps.push(products.smooth(matrix, d, weight, x, b, spare));
      [x, spare] = [spare, x];
    }
    steps.push(products.residual(matrix, x, b, spare), ...this.#correction(products, depth, spare, x));
    // Ending on the smallest weight leaves the least f32 round-off in the high frequencies.
    for (const weight of weights.toReversed()) {
      steps.push(products.smooth(matrix, d, weight, x, b, spare));
      [x, spare] = [spare, x];
    }
    return { steps, result: x };
  }

  /** Adds to `x` what the levels below make of its `residual`. */
  #correction(products: Products<Vector, Matrix>, depth: number, residual: Vector, x: Vector): Step[] {
    const { restrictor, prolongator } = this.#levels[depth];
    const next = this.#levels[depth + 1] ?? this.#coarsest;
    const b = products.zeros(next.nodes, next.size);
    const { steps, result } = this.#cycle(products, depth + 1, b, { restrictor, residual });
    return [...steps, products.multiply(prolongator, result, x, true)];
  }
}
