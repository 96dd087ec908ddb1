/**
 * The stress at the Gauss points of a surface, from the surface's own data. A cell knows the strain along its side
 * well, and the strain across it badly. So the gradient across is replaced by the one that gives the known traction:
 * σ + D B(n) a, with Bᵀ(n) σ = t in every direction that is not fixed.
 */
import { cholesky, solveFactored } from "../dense.ts";
import { referencePoint } from "../mesh/cell_map.ts";
import { writeNormal } from "../mesh/facet_normals.ts";
import type { Surface } from "../mesh/surface.ts";
import { cellOfSide, sidePlaces } from "../mesh/topology.ts";
import type { Body } from "./body.ts";
import { allAxes, type BoundaryData, densityOf, NORMAL_FIXED } from "./boundary_data.ts";
import { quadraturePoints } from "./element.ts";
import { pointwiseModuli } from "./mean_dilatation.ts";
import { quadrature } from "./quadrature.ts";
import type { StressSampler } from "./stress_sampler.ts";

export interface SurfaceSamples {
  readonly perFacet: number;
  /** Three components each. The normal is the facet's own. */
  readonly places: Float64Array;
  readonly normals: Float64Array;
  readonly stresses: Float64Array;
}

/** A direction of which less than this is left, once the fixed ones are taken out, is fixed itself. */
const LEFT_FREE = 0.3;

/** Brings a stress into agreement with a traction. It allocates nothing once it is built. */
class TractionCorrection {
  readonly traction = new Float64Array(3);
  readonly #body: Body;
  readonly #moduli: Float64Array;
  readonly #terms: Int32Array;
  /** The fixed directions and then the free ones, orthonormal, three entries each. */
  readonly #basis = new Float64Array(12);
  /** For each free direction, B(n) times it, and D times that. */
  readonly #strains: Float64Array;
  readonly #stresses: Float64Array;
  readonly #matrix = new Float64Array(9);
  readonly #amounts = new Float64Array(3);

  constructor(body: Body) {
    this.#body = body;
    this.#moduli = pointwiseModuli(body);
    this.#terms = Int32Array.from(body.kinematics.terms.flat());
    this.#strains = new Float64Array(3 * body.kinematics.components);
    this.#stresses = new Float64Array(3 * body.kinematics.components);
  }

  apply(stress: Float64Array, material: number, normal: Float64Array, fixed: number): void {
    const { components, unknowns } = this.#body.kinematics;
    const moduli = this.#moduli;
    const terms = this.#terms;
    const strains = this.#strains.fill(0);
    const stresses = this.#stresses;
    const first = this.#findBasis(normal, fixed);
    const free = unknowns - first;
    for (let k = 0; k < free; k++) {
      const direction = 3 * (first + k);
      for (let t = 0; t < terms.length; t += 3) {
        strains[k * components + terms[t]] += this.#basis[direction + terms[t + 1]] * normal[terms[t + 2]];
      }
      let missing = 0;
      for (let i = 0; i < unknowns; i++) missing += this.#basis[direction + i] * this.traction[i];
      for (let s = 0, row = material * components * components; s < components; s++, row += components) {
        let sum = 0;
        for (let t = 0; t < components; t++) sum += moduli[row + t] * strains[k * components + t];
        stresses[k * components + s] = sum;
        missing -= strains[k * components + s] * stress[s];
      }
      this.#amounts[k] = missing;
      for (let l = 0; l <= k; l++) {
        let sum = 0;
        for (let s = 0; s < components; s++) {
          sum += strains[l * components + s] * stresses[k * components + s];
        }
        this.#matrix[k * free + l] = sum;
      }
    }
    cholesky(this.#matrix, free, 0);
    solveFactored(this.#matrix, free, this.#amounts, 1);
    for (let k = 0; k < free; k++) {
      for (let s = 0; s < components; s++) stress[s] += this.#amounts[k] * stresses[k * components + s];
    }
  }

  /** Gives the number of fixed directions. */
  #findBasis(normal: Float64Array, fixed: number): number {
    const { unknowns } = this.#body.kinematics;
    let count = 0;
    if (fixed & NORMAL_FIXED) this.#basis.set(normal, 3 * count++);
    for (let axis = 0; axis < unknowns; axis++) if (fixed >> axis & 1) count = this.#addAxis(axis, count);
    const first = count;
    for (let axis = 0; count < unknowns; axis++) count = this.#addAxis(axis, count);
    return first;
  }

  #addAxis(axis: number, count: number): number {
    const basis = this.#basis;
    let square = 0;
    for (let i = 0; i < 3; i++) {
      let rest = Number(i === axis);
      for (let k = 0; k < count; k++) rest -= basis[3 * k + axis] * basis[3 * k + i];
      basis[3 * count + i] = rest;
      square += rest * rest;
    }
    if (square < LEFT_FREE ** 2) return count;
    for (let i = 0; i < 3; i++) basis[3 * count + i] /= Math.sqrt(square);
    return count + 1;
  }
}

export function sampleSurface(
  body: Body,
  sampler: StressSampler,
  surface: Surface,
  data: BoundaryData,
): SurfaceSamples {
  const { mesh, materials, kinematics: { components, unknowns } } = body;
  const { facets } = surface;
  const d = mesh.dimension;
  const onFacet = quadraturePoints(d - 1, mesh.order, mesh.order);
  // The same points, as each side of a cell has them.
  const inCell = sidePlaces({ dimension: d, order: 1 }).map((side) =>
    quadrature(d - 1, mesh.order).points.map((at) => {
      const coordinates = Array.from({ length: d + 1 }, (_, vertex) => at[side.indexOf(vertex)] ?? 0);
      return { ...referencePoint(mesh.order, coordinates), weight: 0 };
    })
  );
  const perFacet = onFacet.length;
  const places = new Float64Array(3 * perFacet * facets.sides.length);
  const normals = new Float64Array(places.length);
  const stresses = new Float64Array(components * perFacet * facets.sides.length);
  const correction = new TractionCorrection(body);
  const normal = new Float64Array(3);
  for (let facet = 0, sample = 0; facet < facets.sides.length; facet++) {
    const cell = cellOfSide(mesh, facets.sides[facet]);
    const loads = data.loads[facet];
    sampler.enter(cell);
    for (let q = 0; q < perFacet; q++, sample++) {
      const reference = inCell[facets.sides[facet] % (d + 1)][q];
      const stress = sampler.stressAt(reference);
      const point = sampler.element.map.place(reference);
      writeNormal(mesh, facets, facet, onFacet[q].gradients, normal, 0);
      for (let i = 0; i < unknowns; i++) {
        correction.traction[i] = loads ? densityOf(loads, { point, normal }, i) : 0;
      }
      if (data.fixed[facet] !== allAxes(unknowns)) {
        correction.apply(stress, materials[cell], normal, data.fixed[facet]);
      }
      for (let i = 0; i < 3; i++) {
        places[3 * sample + i] = point[i];
        normals[3 * sample + i] = normal[i];
      }
      for (let s = 0; s < components; s++) stresses[components * sample + s] = stress[s];
    }
  }
  return { perFacet, places, normals, stresses };
}
