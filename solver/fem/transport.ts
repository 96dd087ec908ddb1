/** Carries a stress or a flux along a curved surface, so that it keeps its place against the normal. */
import type { Kinematics } from "./body.ts";

/** The least rotation that takes one unit normal to another. It allocates nothing once it is built. */
export class Transport {
  readonly #kinematics: Kinematics;
  readonly #r = new Float64Array(9);
  readonly #half = new Float64Array(9);

  constructor(kinematics: Kinematics) {
    this.#kinematics = kinematics;
  }

  /** R = I + 2 b aᵀ − (a + b)(a + b)ᵀ / (1 + a · b), for a at `from[i]` and b at `to[j]`. */
  between(from: Float64Array, i: number, to: Float64Array, j: number): void {
    const scale = 1 / (1 + from[i] * to[j] + from[i + 1] * to[j + 1] + from[i + 2] * to[j + 2]);
    for (let row = 0; row < 3; row++) {
      const twice = 2 * to[j + row];
      const sum = scale * (from[i + row] + to[j + row]);
      for (let k = 0; k < 3; k++) {
        this.#r[3 * row + k] = twice * from[i + k] - sum * (from[i + k] + to[j + k]);
      }
      this.#r[4 * row] += 1;
    }
  }

  /** Rotates the components at `values[at]`, in place. */
  rotate(values: Float64Array, at: number): void {
    const { unknowns, components } = this.#kinematics;
    if (unknowns === 1) this.#rotateVector(values, at, components);
    else if (unknowns === 2) this.#rotatePlaneTensor(values, at);
    else this.#rotateTensor(values, at);
  }

  #rotateVector(values: Float64Array, at: number, size: number): void {
    const r = this.#r;
    const x = values[at];
    const y = values[at + 1];
    const z = size === 3 ? values[at + 2] : 0;
    for (let i = 0; i < size; i++) values[at + i] = r[3 * i] * x + r[3 * i + 1] * y + r[3 * i + 2] * z;
  }

  /** xx, yy and xy. A component out of the plane stays as it is. */
  #rotatePlaneTensor(values: Float64Array, at: number): void {
    const cos = this.#r[0];
    const sin = this.#r[3];
    const xx = values[at];
    const yy = values[at + 1];
    const xy = values[at + 2];
    values[at] = cos * cos * xx + sin * sin * yy - 2 * cos * sin * xy;
    values[at + 1] = sin * sin * xx + cos * cos * yy + 2 * cos * sin * xy;
    values[at + 2] = cos * sin * (xx - yy) + (cos * cos - sin * sin) * xy;
  }

  /** xx, yy, zz, yz, xz and xy. */
  #rotateTensor(values: Float64Array, at: number): void {
    const r = this.#r;
    const half = this.#half;
    for (let i = 0; i < 9; i += 3) {
      half[i] = r[i] * values[at] + r[i + 1] * values[at + 5] + r[i + 2] * values[at + 4];
      half[i + 1] = r[i] * values[at + 5] + r[i + 1] * values[at + 1] + r[i + 2] * values[at + 3];
      half[i + 2] = r[i] * values[at + 4] + r[i + 1] * values[at + 3] + r[i + 2] * values[at + 2];
    }
    values[at] = half[0] * r[0] + half[1] * r[1] + half[2] * r[2];
    values[at + 1] = half[3] * r[3] + half[4] * r[4] + half[5] * r[5];
    values[at + 2] = half[6] * r[6] + half[7] * r[7] + half[8] * r[8];
    values[at + 3] = half[3] * r[6] + half[4] * r[7] + half[5] * r[8];
    values[at + 4] = half[0] * r[6] + half[1] * r[7] + half[2] * r[8];
    values[at + 5] = half[0] * r[3] + half[1] * r[4] + half[2] * r[5];
  }
}
