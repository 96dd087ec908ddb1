/** The facets around a vertex that its patch is fitted to, and the weights of their samples. */
import { entryOf } from "../mesh/ridges.ts";
import { isSmooth, type Surface } from "../mesh/surface.ts";
import type { SurfaceSamples } from "./surface_samples.ts";

/** A patch grows by rings until it has this many samples, by dimension: tetrahedra are far noisier than triangles. */
const LEAST_SAMPLES = { 2: 4, 3: 27 };
/** It takes in no facet that faces more than 60° away from its centre. */
const LEAST_COSINE = 0.5;
/**
 * On a faceted surface the stress ripples from edge to edge, and the smooth surface has none of that. There a patch
 * reaches this many panes from its centre, or as far as so many facets do.
 */
const PANES_AVERAGED = 2.5;
const MOST_FACETS = 400;

/** The angle over which a sample's weight falls: so many times the fan's own turn, and no less than so many radians. */
const TURNS_IN_BELL = 1.4;
const LEAST_BELL = 0.1;

/** Finds the facets of one patch after another. */
export class Neighbourhood {
  readonly facets: number[] = [];
  /** The first so many facets are those at the centre. */
  fanSize = 0;
  /** For each of the facets' samples. */
  weights = new Float64Array(64);
  readonly #stamps: Int32Array;
  #stamp = 0;

  constructor(readonly surface: Surface, readonly samples: SurfaceSamples, readonly kinds: Int32Array) {
    this.#stamps = new Int32Array(kinds.length);
  }

  /** `centre` is an entry of the surface's `facets.nodes`. */
  gather(centre: number): void {
    const { facets, surface } = this;
    const { nodes, width } = surface.facets;
    this.#stamp++;
    facets.length = 0;
    this.#add(Math.floor(centre / width));
    for (let k = 0; k < facets.length; k++) this.#spread(facets[k], nodes[centre], centre);
    this.fanSize = facets.length;
    const reach = PANES_AVERAGED *
      facets.reduce((most, facet) => Math.max(most, surface.paneWidths[facet]), 0);
    const least = LEAST_SAMPLES[surface.mesh.dimension] / this.samples.perFacet;
    let k = 0;
    for (; facets.length < least && k < facets.length;) {
      for (const end = facets.length; k < end; k++) this.#spread(facets[k], -1, centre);
    }
    const needed = facets.length;
    for (; k < facets.length && facets.length < MOST_FACETS; k++) {
      if (this.#distance(facets[k] * this.samples.perFacet, centre) < reach) {
        this.#spread(facets[k], -1, centre);
      }
    }
    if (this.weights.length < facets.length * this.samples.perFacet) {
      this.weights = new Float64Array(2 * facets.length * this.samples.perFacet);
    }
    if (facets.length > needed) this.#weighByArea(centre, reach);
    else this.#weighByNearness(centre);
  }

  #add(facet: number): void {
    this.#stamps[facet] = this.#stamp;
    this.facets.push(facet);
  }

  /** Adds a facet's neighbours on the same face: those that have `vertex`, unless that is −1. */
  #spread(facet: number, vertex: number, centre: number): void {
    const { surface, kinds, samples: { normals, perFacet } } = this;
    const d = surface.mesh.dimension;
    for (let ridge = d * facet; ridge < d * (facet + 1); ridge++) {
      const other = surface.neighbours[ridge];
      if (this.#stamps[other] === this.#stamp || kinds[other] !== kinds[facet] || !isSmooth(surface, ridge)) {
        continue;
      }
      let cosine = 0;
      for (let i = 0; i < 3; i++) {
        cosine += normals[3 * other * perFacet + i] * surface.normals[3 * centre + i];
      }
      if (vertex < 0 ? cosine > LEAST_COSINE : entryOf(surface.facets, other, vertex) >= 0) this.#add(other);
    }
  }

  #distance(sample: number, centre: number): number {
    const { mesh: { points, dimension: d }, facets: { nodes } } = this.surface;
    let square = 0;
    for (let i = 0; i < d; i++) {
      square += (this.samples.places[3 * sample + i] - points[d * nodes[centre] + i]) ** 2;
    }
    return Math.sqrt(square);
  }

  /** The square of the angle, nearly, between a sample's normal and the centre's. */
  #turnSquared(sample: number, centre: number): number {
    let square = 0;
    for (let i = 0; i < 3; i++) {
      square += (this.samples.normals[3 * sample + i] - this.surface.normals[3 * centre + i]) ** 2;
    }
    return square;
  }

  #sampleAt(k: number): number {
    const { perFacet } = this.samples;
    return this.facets[Math.floor(k / perFacet)] * perFacet + k % perFacet;
  }

  /** To average over panes, samples count by their area, under a bell. */
  #weighByArea(centre: number, reach: number): void {
    const { facets, samples: { perFacet }, surface: { sizes }, weights } = this;
    for (let k = 0; k < facets.length * perFacet; k++) {
      const size = sizes[facets[Math.floor(k / perFacet)]];
      weights[k] = size * Math.exp(-((2 * this.#distance(this.#sampleAt(k), centre) / reach) ** 2));
    }
  }

  /**
   * Samples count less beyond the fan, and in a solid much less once the surface has turned further than it does there. So a patch
   * averages the noise along a fillet, and keeps the peak across it.
   */
  #weighByNearness(centre: number): void {
    const { facets, samples: { perFacet }, weights } = this;
    const inFan = this.fanSize * perFacet;
    let radius = 0;
    let turn = 0;
    for (let k = 0; k < inFan; k++) {
      radius = Math.max(radius, this.#distance(this.#sampleAt(k), centre));
      turn += this.#turnSquared(this.#sampleAt(k), centre) / inFan;
    }
    const bell = this.surface.mesh.dimension === 2
      ? Infinity
      : Math.max(LEAST_BELL ** 2, TURNS_IN_BELL ** 2 * turn);
    for (let k = 0; k < facets.length * perFacet; k++) {
      const sample = this.#sampleAt(k);
      weights[k] = Math.min(1, radius / this.#distance(sample, centre)) ** 2 *
        Math.exp(-this.#turnSquared(sample, centre) / bell);
    }
  }
}
