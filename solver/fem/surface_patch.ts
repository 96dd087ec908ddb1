/** A least-squares quadratic on the surface around a vertex, fitted to the samples of the facets near it. */
import { cholesky, solveFactored } from "../dense.ts";
import type { Surface } from "../mesh/surface.ts";
import type { Kinematics } from "./body.ts";
import type { SurfaceSamples } from "./surface_samples.ts";
import { Transport } from "./transport.ts";

/** A term of which less than this share is independent of those before it is left out, as across a narrow face. */
const LEAST_PIVOT = 1e-3;
/** Normals that differ by less than this are those of a flat face. */
const FLAT = 1e-6;

export class SurfacePatch {
  /** The mean square of the distance between the samples and the fit. */
  residual = 0;
  readonly #surface: Surface;
  readonly #samples: SurfaceSamples;
  readonly #components: number;
  readonly #transport: Transport;
  /** The terms are 1, the coordinates in the tangent plane, and their products. */
  readonly #terms: Float64Array;
  readonly #gram: Float64Array;
  /** Each term has the components as they are, and then those that were carried to the centre. */
  readonly #right: Float64Array;
  readonly #coefficients: Float64Array;
  readonly #values: Float64Array;
  readonly #tangents = new Float64Array(6);
  /** The centre's entry of the surface's `facets.nodes`. */
  #centre = 0;
  /** Whether the fit is to the components that turn with the normal. */
  #carried = false;

  constructor(surface: Surface, samples: SurfaceSamples, kinematics: Kinematics) {
    const size = surface.mesh.dimension === 2 ? 3 : 6;
    this.#surface = surface;
    this.#samples = samples;
    this.#components = kinematics.components;
    this.#transport = new Transport(kinematics);
    this.#terms = new Float64Array(size).fill(1);
    this.#gram = new Float64Array(size * size);
    this.#values = new Float64Array(2 * kinematics.components);
    this.#right = new Float64Array(size * this.#values.length);
    this.#coefficients = new Float64Array(this.#right.length);
  }

  /**
   * Fits `facets`, with a weight for each of their samples. Around a hole the stress turns with the surface, and in a
   * uniform field it does not. So both are tried, and the closer fit is kept.
   */
  fit(centre: number, facets: readonly number[], weights: Float64Array): void {
    const { perFacet, places, normals, stresses } = this.#samples;
    const components = this.#components;
    const values = this.#values;
    const size = this.#terms.length;
    const gram = this.#gram.fill(0);
    const right = this.#right.fill(0);
    this.#centre = centre;
    this.#findTangents();
    const count = this.#isCurved(facets) ? 2 * components : components;
    let total = 0;
    let plainSquares = 0;
    let carriedSquares = 0;
    for (let k = 0; k < facets.length * perFacet; k++) {
      const sample = facets[Math.floor(k / perFacet)] * perFacet + k % perFacet;
      const terms = this.#termsAt(places, 3 * sample);
      for (let s = 0; s < components; s++) {
        values[s] = values[components + s] = stresses[sample * components + s];
      }
      if (count > components) {
        this.#transport.between(normals, 3 * sample, this.#surface.normals, 3 * centre);
        this.#transport.rotate(values, components);
      }
      total += weights[k];
      for (let s = 0; s < components; s++) {
        plainSquares += weights[k] * values[s] * values[s];
        carriedSquares += weights[k] * values[components + s] * values[components + s];
      }
      for (let i = 0; i < size; i++) {
        const weighted = weights[k] * terms[i];
        for (let j = 0; j <= i; j++) gram[i * size + j] += weighted * terms[j];
        for (let s = 0; s < count; s++) right[i * values.length + s] += weighted * values[s];
      }
    }
    cholesky(gram, size, LEAST_PIVOT);
    this.#coefficients.set(right);
    solveFactored(gram, size, this.#coefficients, values.length);
    const plain = plainSquares - this.#explained(0);
    const carried = count > components ? carriedSquares - this.#explained(components) : Infinity;
    this.#carried = carried < plain;
    this.residual = Math.max(Math.min(plain, carried), Number.EPSILON * plainSquares) / total;
  }

  /** The components at an entry of the surface's `facets.nodes`. The array is reused by the next call. */
  valueAt(entry: number): Float64Array {
    const { mesh: { points, dimension }, facets, normals } = this.#surface;
    const terms = this.#termsAt(points, dimension * facets.nodes[entry]);
    const values = this.#values;
    const first = this.#carried ? this.#components : 0;
    for (let s = 0; s < this.#components; s++) {
      let sum = 0;
      for (let i = 0; i < terms.length; i++) {
        sum += terms[i] * this.#coefficients[i * values.length + first + s];
      }
      values[s] = sum;
    }
    if (this.#carried && entry !== this.#centre) {
      this.#transport.between(normals, 3 * this.#centre, normals, 3 * entry);
      this.#transport.rotate(values, 0);
    }
    return values;
  }

  /** The part of the sum of squares that the fit accounts for, in the components from `first` on. */
  #explained(first: number): number {
    let sum = 0;
    for (let at = first; at < this.#right.length; at += this.#values.length) {
      for (let s = 0; s < this.#components; s++) sum += this.#right[at + s] * this.#coefficients[at + s];
    }
    return sum;
  }

  #isCurved(facets: readonly number[]): boolean {
    const { perFacet, normals } = this.#samples;
    for (const facet of facets) {
      for (let i = 0; i < 3 * perFacet; i++) {
        if (
          Math.abs(normals[3 * facet * perFacet + i] - this.#surface.normals[3 * this.#centre + i % 3]) > FLAT
        ) return true;
      }
    }
    return false;
  }

  /** Without a branch on the normal (Duff and others, 2017). In the plane, the second is the one that lies in it. */
  #findTangents(): void {
    const { normals } = this.#surface;
    const x = normals[3 * this.#centre];
    const y = normals[3 * this.#centre + 1];
    const z = normals[3 * this.#centre + 2];
    const tangents = this.#tangents;
    if (this.#terms.length === 3) {
      tangents[0] = -y;
      tangents[1] = x;
      return;
    }
    const sign = z < 0 ? -1 : 1;
    const scale = -1 / (sign + z);
    tangents[0] = 1 + sign * x * x * scale;
    tangents[1] = sign * x * y * scale;
    tangents[2] = -sign * x;
    tangents[3] = x * y * scale;
    tangents[4] = sign + y * y * scale;
    tangents[5] = -y;
  }

  #termsAt(coordinates: Float64Array, at: number): Float64Array {
    const { mesh: { points, dimension: d }, facets } = this.#surface;
    const origin = d * facets.nodes[this.#centre];
    const terms = this.#terms;
    let u = 0;
    let v = 0;
    for (let i = 0; i < d; i++) {
      const offset = coordinates[at + i] - points[origin + i];
      u += offset * this.#tangents[i];
      v += offset * this.#tangents[3 + i];
    }
    terms[1] = u;
    terms[d] = u * u;
    if (d === 2) return terms;
    terms[2] = v;
    terms[4] = v * v;
    terms[5] = u * v;
    return terms;
  }
}
