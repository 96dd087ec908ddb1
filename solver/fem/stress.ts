/** The stress of a solution in each cell, at the points where it is most accurate. */
import { dot } from "../dense.ts";
import { cellCount } from "../mesh/mesh.ts";
import { type Body, isLinearPlaneStress, type Prestress } from "./body.ts";
import { amountAt, Element, type QuadraturePoint, quadraturePoints } from "./element.ts";

export interface CellStresses {
  /** Samples per cell: the centre of a linear cell, or the `dimension + 1` Gauss points of a quadratic one. */
  readonly perCell: number;
  readonly components: number;
  /** The components of each sample. */
  readonly samples: Float64Array;
  /** The coordinates of each sample. */
  readonly places: Float64Array;
  /** The components of each cell's mean. */
  readonly means: Float64Array;
  /** Each cell's volume. */
  readonly volumes: Float64Array;
  /** The largest strain component and the largest rotation, in radians, of a displacement field. */
  readonly largestStrain: number;
  readonly largestRotation: number;
}

export function cellStresses(body: Body, values: Float64Array, prestress?: Prestress): CellStresses {
  return isLinearPlaneStress(body) && !prestress
    ? linearTriangleStresses(body, values)
    : generalStresses(body, values, prestress);
}

/** The stress of a solution at any point of a cell. It allocates nothing once it is built. */
export class StressSampler {
  readonly element: Element;
  /** Of all the points so far: the largest strain component, and the largest rotation. */
  largestStrain = 0;
  largestRotation = 0;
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
      this.largestStrain = Math.max(this.largestStrain, Math.abs(strain[s]));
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
      for (let j = 0; j < i; j++) {
        this.largestRotation = Math.max(
          this.largestRotation,
          Math.abs(gradient[3 * i + j] - gradient[3 * j + i]) / 2,
        );
      }
    }
    for (let s = 0; s < strain.length; s++) strain[s] = 0;
    for (let t = 0; t < terms.length; t += 3) strain[terms[t]] += gradient[3 * terms[t + 1] + terms[t + 2]];
    return strain;
  }
}

export function generalStresses(body: Body, values: Float64Array, prestress?: Prestress): CellStresses {
  const { mesh, kinematics: { components } } = body;
  const d = mesh.dimension;
  const count = cellCount(mesh);
  const sampler = new StressSampler(body, values, prestress);
  const { element } = sampler;
  const points = quadraturePoints(d, mesh.order, mesh.order);
  const perCell = points.length;
  const samples = new Float64Array(count * perCell * components);
  const places = new Float64Array(count * perCell * d);
  const volumes = new Float64Array(count);
  const means = perCell === 1 ? samples : new Float64Array(count * components);
  for (let cell = 0, sample = 0; cell < count; cell++) {
    sampler.enter(cell);
    for (let q = 0; q < perCell; q++, sample++) {
      const stress = sampler.stressAt(points[q]);
      volumes[cell] += element.volume;
      const place = element.map.place(points[q]);
      for (let i = 0; i < d; i++) places[sample * d + i] = place[i];
      for (let s = 0; s < components; s++) {
        samples[sample * components + s] = stress[s];
        if (perCell > 1) means[cell * components + s] += stress[s] * element.volume;
      }
    }
    if (perCell === 1) continue;
    for (let s = 0; s < components; s++) means[cell * components + s] /= volumes[cell];
  }
  const { largestStrain, largestRotation } = sampler;
  return { perCell, components, samples, places, means, volumes, largestStrain, largestRotation };
}

/** The same, written out: on these meshes, of millions of cells, the general loops spend most time on themselves. */
function linearTriangleStresses(body: Body, u: Float64Array): CellStresses {
  const { mesh: { points, cells: { nodes } }, section, materials, moduli } = body;
  const count = materials.length;
  const samples = new Float64Array(3 * count);
  const places = new Float64Array(2 * count);
  const volumes = new Float64Array(count);
  let largestStrain = 0;
  let largestRotation = 0;
  for (let cell = 0; cell < count; cell++) {
    const a = 2 * nodes[3 * cell];
    const b = 2 * nodes[3 * cell + 1];
    const c = 2 * nodes[3 * cell + 2];
    // Places (x, y) and displacements (u, v) of vertices b and c, relative to vertex a.
    const bx = points[b] - points[a];
    const by = points[b + 1] - points[a + 1];
    const cx = points[c] - points[a];
    const cy = points[c + 1] - points[a + 1];
    const bu = u[b] - u[a];
    const bv = u[b + 1] - u[a + 1];
    const cu = u[c] - u[a];
    const cv = u[c + 1] - u[a + 1];
    const twiceArea = bx * cy - by * cx;
    const scale = 1 / twiceArea;
    const ux = scale * (bu * cy - cu * by);
    const vy = scale * (cv * bx - bv * cx);
    const uy = scale * (cu * bx - bu * cx);
    const vx = scale * (bv * cy - cv * by);
    for (let s = 0, m = 9 * materials[cell]; s < 3; s++, m += 3) {
      samples[3 * cell + s] = moduli[m] * ux + moduli[m + 1] * vy + moduli[m + 2] * (uy + vx);
    }
    places[2 * cell] = points[a] + (bx + cx) / 3;
    places[2 * cell + 1] = points[a + 1] + (by + cy) / 3;
    volumes[cell] = section.thickness * twiceArea / 2;
    largestStrain = Math.max(largestStrain, Math.abs(ux), Math.abs(vy), Math.abs(uy + vx));
    largestRotation = Math.max(largestRotation, Math.abs(vx - uy) / 2);
  }
  return {
    perCell: 1,
    components: 3,
    samples,
    places,
    means: samples,
    volumes,
    largestStrain,
    largestRotation,
  };
}
