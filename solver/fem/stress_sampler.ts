/** The stress of a solution at any point of a cell. */
import { dot } from "../dense.ts";
import type { Body, Prestress } from "./body.ts";
import { amountAt, Element, type QuadraturePoint } from "./element.ts";

/** It allocates nothing once it is built. */
export class StressSampler {
  readonly element: Element;
  readonly #terms: Int32Array;
  readonly #gradient = new Float64Array(9);
  readonly #strain: Float64Array;
  readonly #stress: Float64Array;
  #cell = 0;
  #excess = 0;
  #meanDilatation = 0;

  constructor(readonly body: Body, readonly values: Float64Array, readonly prestress?: Prestress) {
    this.element = new Element(body.mesh, body.section);
    this.#terms = Int32Array.from(body.kinematics.terms.flat());
    this.#strain = new Float64Array(body.kinematics.components);
    this.#stress = new Float64Array(body.kinematics.components);
  }

  enter(cell: number): void {
    this.#cell = cell;
    const points = this.element.enter(cell);
    this.#excess = this.body.meanDilatation?.excess[this.body.materials[cell]] ?? 0;
    if (this.#excess === 0) return;
    let sum = 0;
    let volume = 0;
    for (const point of points) {
      sum += dot(this.#strainAt(point), this.body.meanDilatation!.normal) * this.element.volume;
      volume += this.element.volume;
    }
    this.#meanDilatation = sum / volume;
  }

  /** The array is reused by the next call. */
  stressAt(point: QuadraturePoint): Float64Array {
    const { body: { materials, moduli }, prestress } = this;
    const strain = this.#strainAt(point);
    const stress = this.#stress;
    const components = stress.length;
    const amount = prestress ? amountAt(prestress, this.#cell, point) : 0;
    for (let s = 0, row = materials[this.#cell] * components; s < components; s++, row++) {
      let sum = prestress ? -amount * prestress.unit[row] : 0;
      for (let t = 0; t < components; t++) sum += moduli[row * components + t] * strain[t];
      stress[s] = sum;
    }
    if (this.#excess === 0) return stress;
    const { normal } = this.body.meanDilatation!;
    const relief = this.#excess * (dot(strain, normal) - this.#meanDilatation);
    for (let s = 0; s < components; s++) stress[s] -= relief * normal[s];
    return stress;
  }

  #strainAt(point: QuadraturePoint): Float64Array {
    const { body: { mesh: { cells: { nodes, width } }, kinematics: { unknowns: n } }, values, element } =
      this;
    const g = element.gradients;
    const gradient = this.#gradient;
    const strain = this.#strain;
    const terms = this.#terms;
    element.visit(point);
    for (let i = 0; i < n; i++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let a = 0, first = this.#cell * width; a < width; a++) {
        const value = values[nodes[first + a] * n + i];
        x += value * g[3 * a];
        y += value * g[3 * a + 1];
        z += value * g[3 * a + 2];
      }
      gradient[3 * i] = x;
      gradient[3 * i + 1] = y;
      gradient[3 * i + 2] = z;
    }
    for (let s = 0; s < strain.length; s++) strain[s] = 0;
    for (let t = 0; t < terms.length; t += 3) strain[terms[t]] += gradient[3 * terms[t + 1] + terms[t + 2]];
    return strain;
  }
}
