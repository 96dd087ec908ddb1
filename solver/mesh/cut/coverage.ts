/** How a region lies in one element: whether selecting by vertices takes just what the region covers. */
import { contains, type Region } from "../../geometry/region.ts";
import { EDGES } from "../mesh.ts";
import { type Border, rootOf } from "./border.ts";
import type { EditableMesh, Element, Layer } from "./editable.ts";
import { type CurvedSimplex, pointIn, SAMPLES, type Weights } from "./simplex.ts";
import { norm, type Vector3 } from "./vector.ts";
import { fit } from "./walls.ts";

/** A region on a mesh. */
export interface Placement {
  readonly mesh: EditableMesh;
  readonly region: Region;
  readonly slack: number;
  /** The borders that the mesh is to follow. */
  readonly borders: readonly Border[];
  /** Those that it is not to follow, since they only leave a margin around what was meant. */
  readonly margins: readonly { readonly border: Border; readonly innerSign: number }[];
  /** Whether a line or a point of the region counts, as it does for a support. */
  readonly countsLines: boolean;
}

/** A corner of a fragment of an element, with the value of each border that crosses the element. */
interface Corner {
  readonly weights: Weights;
  readonly values: readonly number[];
}

interface Fragment {
  readonly corners: readonly Corner[];
  /** Its share of the element. */
  readonly share: number;
}

/** A function can dip below its samples by about this many times their deviation from a linear one. */
const DIP = 4;
/** A quadratic cell is off the true surface by less than this share of its bulge. */
const BULGE_ERROR = 0.05;
/** The search for a hidden border ends at steps of this share of the element. */
const FINEST_STEP = 2e-4;
/** A search takes about 30 steps. */
const MOST_STEPS = 200;

function mix(a: Weights, b: Weights, t: number): Weights {
  return a.map((weight, k) => weight + t * (b[k] - weight));
}

/** How far the border's function is from linear on an element, and how much it differs between the vertices. */
export function curvatureIn(shape: CurvedSimplex, border: Border): { deviation: number; spread: number } {
  const ends = shape.corners.map((corner) => border.level(corner));
  const spread = Math.max(...ends) - Math.min(...ends);
  if (border.plane && !shape.bulges) return { deviation: 0, spread };
  const deviations = SAMPLES[ends.length - 1].slice(ends.length).map((weights) =>
    Math.abs(
      weights.reduce((rest, weight, k) => rest - weight * ends[k], border.level(pointIn(shape, weights))),
    )
  );
  return { deviation: Math.max(...deviations), spread };
}

/** Where `f` is least on a simplex, by a compass search from the best sample. */
function lowestPlace(dimension: number, f: (weights: Weights) => number): Weights {
  let best = SAMPLES[dimension].map((weights) => ({ weights, value: f(weights) }))
    .reduce((a, b) => b.value < a.value ? b : a);
  const moves = EDGES[dimension].flatMap(([a, b]) => [[a, b], [b, a]]);
  for (let step = 0.25, count = 0; step > FINEST_STEP && count < MOST_STEPS; count++) {
    const start = best;
    for (const [from, to] of moves) {
      const moved = Math.min(step, best.weights[from]);
      const weights = best.weights.with(from, best.weights[from] - moved).with(to, best.weights[to] + moved);
      const value = moved > 0 ? f(weights) : Infinity;
      if (value < best.value) best = { weights, value };
    }
    if (best === start) step /= 2;
  }
  return best.weights;
}

/** Whether a border curves along some edge of a layer at a vertex, or among tetrahedra along some face. */
function isFollowedAt(mesh: EditableMesh, layer: Layer, vertex: number, border: Border): boolean {
  return mesh.star(vertex).values().some(({ layer: itsLayer, vertices }) => {
    if (itsLayer !== layer) return false;
    const ends = vertices.filter((other) => other !== vertex && border.runsAlong(vertex, other));
    return layer.dimension < 3
      ? ends.some((end) => border.curvesAlong(vertex, end))
      : ends.length > 1 && border.runsAlong(ends[0], ends[1]);
  });
}

/** A place in an element that is across the border from all its vertices, as the middle of a small patch is. */
export function hiddenPlace(
  mesh: EditableMesh,
  { vertices, layer }: Element,
  border: Border,
): Weights | undefined {
  const values = vertices.map((vertex) => border.value(vertex));
  const side = Math.sign(values.find((value) => value !== 0) ?? 0);
  const shape = mesh.shape(vertices);
  if (side === 0 || border.plane && !shape.bulges) return undefined;
  const { deviation, spread } = curvatureIn(shape, border);
  if (!(DIP * deviation > Math.min(...values.map(Math.abs)) + 1e-9 * spread)) return undefined;
  // Between a chord and its arc there is always such a place.
  if (vertices.some((vertex) => isFollowedAt(mesh, layer, vertex, border))) return undefined;
  const weights = lowestPlace(vertices.length - 1, (at) => side * border.level(pointIn(shape, at)));
  const point = pointIn(shape, weights);
  const noise = border.slack + BULGE_ERROR * Math.max(0, ...shape.bulges?.map(norm) ?? []);
  return side * border.level(point) < 0 && border.distanceFrom(point) > noise ? weights : undefined;
}

/** An element in fragments that no border crosses. */
class Fragments {
  readonly #shape: CurvedSimplex;
  /** The borders that pass through the element. */
  readonly #crossing: Border[] = [];
  readonly #others: Border[] = [];
  readonly #hidden: Weights[] = [];

  constructor(readonly placement: Placement, readonly element: Element) {
    const { mesh, borders } = placement;
    this.#shape = mesh.shape(element.vertices);
    for (const border of borders) {
      const separates = border.separates(element.vertices);
      const hidden = separates ? undefined : hiddenPlace(mesh, element, border);
      (separates || hidden ? this.#crossing : this.#others).push(border);
      if (hidden) this.#hidden.push(hidden);
    }
    this.#others.push(
      ...placement.margins.map(({ border }) => border).filter((border) =>
        !border.separates(element.vertices)
      ),
    );
  }

  get isCrossed(): boolean {
    return this.#crossing.length > 0;
  }

  *[Symbol.iterator](): Generator<Fragment> {
    const { vertices } = this.element;
    const corners = vertices.map((vertex, k): Corner => ({
      weights: SAMPLES[vertices.length - 1][k],
      values: this.#crossing.map((border) => border.value(vertex)),
    }));
    if (this.#hidden.length === 0) yield* this.#divide({ corners, share: 1 }, 0);
    for (const weights of this.#hidden) {
      const inner = this.#cornerAt(weights);
      for (const [k, weight] of weights.entries()) {
        if (weight > 0) {
          yield* this.#divide({ corners: corners.with(k, inner), share: weight / this.#hidden.length }, 0);
        }
      }
    }
  }

  /** Whether the region has this place. Of a border that does not cross the element, the vertices tell the side. */
  covers(weights: Weights): boolean {
    const { region, slack, margins } = this.placement;
    const isBeyondMargin = (vertex: number, k: number): boolean =>
      weights[k] > 0 && margins.some(({ border, innerSign }) => innerSign * border.value(vertex) < 0);
    if (
      margins.some(({ border }) => border.separates(this.element.vertices)) &&
      this.element.vertices.some(isBeyondMargin)
    ) return false;
    const point = pointIn(this.#shape, weights);
    const aims = this.#others
      .map((border) => ({
        border,
        value: this.element.vertices.reduce((sum, vertex, k) => sum + weights[k] * border.value(vertex), 0),
      }))
      .filter(({ border, value }) => !(value * border.level(point) > 0));
    const isOff = aims.some(({ border }) => border.distanceFrom(point) > slack);
    return contains(region, isOff ? fit(point, [], aims) : point, slack, false);
  }

  #cornerAt(weights: Weights): Corner {
    const point = pointIn(this.#shape, weights);
    return { weights, values: this.#crossing.map(({ level }) => level(point)) };
  }

  /** Divides a fragment by the crossing borders from the `first` on. */
  *#divide({ corners, share }: Fragment, first: number): Generator<Fragment> {
    for (let k = first; k < this.#crossing.length; k++) {
      const edge = EDGES[corners.length - 1].find(([a, b]) =>
        corners[a].values[k] * corners[b].values[k] < 0
      );
      if (!edge) continue;
      const [a, b] = edge.map((place) => corners[place]);
      const { level } = this.#crossing[k];
      const t = rootOf(
        (t) => level(pointIn(this.#shape, mix(a.weights, b.weights, t))),
        a.values[k],
        b.values[k],
      );
      const { weights, values } = this.#cornerAt(mix(a.weights, b.weights, t));
      const corner = { weights, values: values.with(k, 0) };
      yield* this.#divide({ corners: corners.with(edge[1], corner), share: share * t }, k);
      yield* this.#divide({ corners: corners.with(edge[0], corner), share: share * (1 - t) }, k);
      return;
    }
    yield { corners, share };
  }
}

function centreOf({ corners }: Fragment): Weights {
  return corners.reduce((sum, { weights }, k) => mix(sum, weights, 1 / (k + 1)), corners[0].weights);
}

export function containsVertex({ mesh, region, slack }: Placement, vertex: number): boolean {
  return contains(region, mesh.point(vertex), slack);
}

/** The rule of the selection: no vertex is outside, and the simplex does not lie in a border that is left out. */
export function selects({ region, slack }: Placement, corners: readonly Vector3[]): boolean {
  if (!corners.every((corner) => contains(region, corner, slack))) return false;
  const centre = pointIn({ corners }, SAMPLES[corners.length - 1].at(-1)!);
  return [...corners, centre].some((point) => contains(region, point, slack, false));
}

/** The share of an element that the region covers. */
export function coveredShare(placement: Placement, element: Element): number {
  const fragments = new Fragments(placement, element);
  return [...fragments].reduce((sum, part) => sum + (fragments.covers(centreOf(part)) ? part.share : 0), 0);
}

/** Whether the element is selected although the region lacks some of it, or left out although it has some. */
export function isRagged(placement: Placement, element: Element): boolean {
  const { mesh, borders, countsLines } = placement;
  const { vertices } = element;
  const inside = vertices.map((vertex) => containsVertex(placement, vertex));
  const selected = !inside.includes(false) &&
    selects(placement, vertices.map((vertex) => mesh.point(vertex)));
  const isDeep = (vertex: number, k: number): boolean =>
    inside[k] && borders.every((border) => border.value(vertex) !== 0);
  if (
    inside.includes(false) && borders.some((border) => border.separates(vertices)) && vertices.some(isDeep)
  ) {
    return true;
  }
  const fragments = new Fragments(placement, element);
  // A cell between two supported faces has only supported vertices, and its inner nodes stay free.
  if (countsLines && selected && element.layer.kind === "cells" && !fragments.isCrossed) return false;
  const isMissed = ({ weights }: Corner): boolean =>
    weights.some((weight, k) => weight > 0 && weight < 1 && !inside[k]) && fragments.covers(weights);
  for (const fragment of fragments) {
    if (fragments.covers(centreOf(fragment)) !== selected) return true;
    if (countsLines && fragment.corners.some(isMissed)) return true;
  }
  return false;
}
