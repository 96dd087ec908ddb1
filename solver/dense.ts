/** Small dense vectors and matrices, as plain arrays. Not for hot loops. */

export type Matrix = readonly (readonly number[])[];

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The cross product; a missing third component counts as zero. */
export function cross(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
  const az = a[2] ?? 0;
  const bz = b[2] ?? 0;
  return [a[1] * bz - az * b[1], az * b[0] - a[0] * bz, a[0] * b[1] - a[1] * b[0]];
}

export function tabulate(rows: number, columns: number, entry: (i: number, j: number) => number): number[][] {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

export function identity(size: number): number[][] {
  return tabulate(size, size, (i, j) => Number(i === j));
}

export function times(matrix: Matrix, vector: ArrayLike<number>): number[] {
  return matrix.map((row) => dot(row, vector));
}

/** By Gauss–Jordan elimination with partial pivoting. A singular matrix gives entries that are not finite. */
export function inverse(matrix: Matrix): number[][] {
  const size = matrix.length;
  const rows = identity(size).map((unit, i) => [...matrix[i], ...unit]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((value) => value / rows[best][k]);
    rows[best] = rows[k];
    for (let i = 0; i < size; i++) {
      rows[i] = i === k ? pivot : rows[i].map((value, j) => value - rows[i][k] * pivot[j]);
    }
  }
  return rows.map((row) => row.slice(size));
}

/** The eigenvalues of a symmetric matrix, rising, each with its unit vector. By Jacobi rotations. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: number[][] } {
  const size = matrix.length;
  const a = matrix.map((row) => [...row]);
  const vectors = identity(size);
  for (let sweep = 0, turned = true; turned && sweep < 50; sweep++) {
    turned = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (Math.abs(a[p][q]) <= 1e-17 * (Math.abs(a[p][p]) + Math.abs(a[q][q]))) continue;
        turned = true;
        const angle = Math.atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2;
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        for (const row of a) [row[p], row[q]] = [cos * row[p] - sin * row[q], sin * row[p] + cos * row[q]];
        for (const m of [a, vectors]) {
          for (let j = 0; j < size; j++) {
            [m[p][j], m[q][j]] = [cos * m[p][j] - sin * m[q][j], sin * m[p][j] + cos * m[q][j]];
          }
        }
        a[p][q] = a[q][p] = 0;
      }
    }
  }
  const order = a.map((_, i) => i).sort((i, j) => a[i][i] - a[j][j]);
  return { values: order.map((i) => a[i][i]), vectors: order.map((i) => vectors[i]) };
}

/**
 * Replaces the lower triangle of `a` (size × size, row by row) with its Cholesky factor. An unknown whose
 * pivot falls under `least` of its diagonal entry depends on those before it, and gets a zero column.
 * Gives the number of such unknowns. This one is fit for hot loops.
 */
export function cholesky(a: Float64Array, size: number, least: number): number {
  let dropped = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[i * size + j];
      for (let k = 0; k < j; k++) sum -= a[i * size + k] * a[j * size + k];
      const diagonal = a[j * size + j];
      if (j < i) a[i * size + j] = diagonal > 0 ? sum / diagonal : 0;
      else if (sum > least * diagonal) a[i * size + i] = Math.sqrt(sum);
      else {
        a[i * size + i] = 0;
        dropped++;
      }
    }
  }
  return dropped;
}

/**
 * Solves L Lᵀ x = b in place, for a factor from `cholesky` and `count` right-hand sides, whose entries alternate in
 * `b`. An unknown that was dropped gets 0. This one is fit for hot loops.
 */
export function solveFactored(factor: Float64Array, size: number, b: Float64Array, count: number): void {
  for (let i = 0; i < size; i++) {
    const scale = factor[i * size + i] && 1 / factor[i * size + i];
    for (let s = 0; s < count; s++) {
      let sum = b[i * count + s];
      for (let j = 0; j < i; j++) sum -= factor[i * size + j] * b[j * count + s];
      b[i * count + s] = sum * scale;
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    const scale = factor[i * size + i] && 1 / factor[i * size + i];
    for (let s = 0; s < count; s++) {
      let sum = b[i * count + s];
      for (let j = i + 1; j < size; j++) sum -= factor[j * size + i] * b[j * count + s];
      b[i * count + s] = sum * scale;
    }
  }
}

export function minus(a: readonly number[], b: readonly number[]): number[] {
  return a.map((x, axis) => x - b[axis]);
}
