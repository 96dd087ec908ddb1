/**
 * Cuts a mesh along the borders of regions, so that the elements whose vertices lie in a region are just those that
 * it covers. Each border is taken in turn, so corners where two meet are exact.
 *
 * 1. Where a border is curved, elements are bisected until it is nearly straight in each.
 * 2. Vertices close to it slide onto it, as in Labelle and Shewchuk's isosurface stuffing (2007).
 * 3. The edges that still cross it are split there.
 * 4. The vertices of poor cells slide to where they are better.
 * 5. At order 2, the edges along it are bent to follow it.
 */
import { extentOf } from "../../geometry/bounds.ts";
import {
  contains,
  EVERYWHERE,
  type Region,
  REGION_TOLERANCE,
  type RegionUse,
} from "../../geometry/region.ts";
import { boundsOf, type Mesh } from "../mesh.ts";
import { vertexCount } from "../order.ts";
import type { Border } from "./border.ts";
import { edgesOf, EditableMesh, type Element, type VertexPair } from "./editable.ts";
import { isTooCoarse } from "./resolution.ts";
import { Slider } from "./slides.ts";
import { Target } from "./target.ts";
import { between, minus, norm, type Vector3, vectorAt } from "./vector.ts";
import { describes, fit, placeOnEdge, surfaceOf, wallsAt } from "./walls.ts";

export interface UsedRegion {
  readonly region: Region;
  readonly use: RegionUse;
}

export interface CutMesh {
  /** The very mesh that was given, if it needed no cut. */
  readonly mesh: Mesh;
  /** For each region, the share of its area or volume that its elements still miss or add. */
  readonly sharesOff: readonly number[];
}

/** No edge is bisected that is shorter than this share of the part. */
const SHORTEST_EDGE = 3e-5;
/** Bisection adds at most this many vertices, which takes some seconds. */
const MOST_ADDED_VERTICES = 20_000;
/** Slides can undo a little of an earlier cut. Splits cannot, so the last passes only split. */
const SLIDING_PASSES = 2;
const PASSES = 4;
/** How often the poor cells are gone over. */
const SWEEPS = 4;
/** An edge is bent only if that leaves its cells this share of their quality. */
const LEAST_KEPT_BY_BENDING = 0.15;
/** Only an edge this many times longer is halved first, so that bisection does not spread far over even cells. */
const CLEARLY_LONGER = 1.1;
/** The middle of an edge that runs along a border moves by less than this share of it, or the fit has failed. */
const MOST_BEND = 0.2;
const MOST_HALVINGS = 2;
/** As a share of the part. */
const ROUND_OFF = 1e-12;

class Cutter {
  readonly mesh: EditableMesh;
  readonly targets: readonly Target[];
  readonly #borders: readonly Border[];
  readonly #followed = new Set<Border>();
  readonly #slider: Slider;
  readonly #extent: number;

  constructor(mesh: Mesh, regions: readonly UsedRegion[], readonly order: 1 | 2) {
    this.mesh = new EditableMesh(mesh);
    this.#extent = extentOf(boundsOf(mesh));
    const slack = REGION_TOLERANCE * this.#extent;
    // A point selects a vertex that is there already.
    const cutting = regions.map(({ region, use }) => ({ region: region.point ? EVERYWHERE : region, use }));
    this.targets = cutting.map(({ region, use }) => new Target(this.mesh, region, use, slack));
    this.#borders = this.targets.flatMap(({ borders }) => borders);
    const isCut = this.targets.some((target) => target.ragged().length > 0);
    const pinned = new Set(
      regions.flatMap(({ region: { point } }) => point && isCut ? nearestVertex(mesh, point) : []),
    );
    this.#slider = new Slider(this.mesh, this.#borders, pinned);
  }

  cut(): void {
    for (let pass = 0; pass < PASSES; pass++) {
      for (const target of this.targets.filter((target) => target.ragged().length > 0)) {
        const borders = this.#deepestFirst(target).filter((border) => !target.dropIfMargin(border));
        this.#refine(target, pass > 0);
        for (const border of borders) {
          if (!target.dropIfMargin(border)) this.#follow(target, border, pass < SLIDING_PASSES);
        }
        if (pass > 0) this.#splitShortcuts(target);
      }
      for (let sweep = 0; pass === SLIDING_PASSES - 1 && sweep < SWEEPS; sweep++) {
        if (!this.#slider.improve(this.mesh.edited)) break;
      }
    }
    if (this.mesh.original.order === 2) this.#followed.forEach((border) => this.#bend(border));
  }

  /** A border that grazes vertices comes last, since only the others' cuts may show that it is a margin. */
  #deepestFirst(target: Target): Border[] {
    const depths = new Map(target.borders.map((border) => {
      const edges = target.crossingEdges(border);
      const sum = edges.reduce((sum, [a, b]) => sum + Math.min(border.distance(a), border.distance(b)), 0);
      return [border, sum / edges.length || 0];
    }));
    return target.borders.toSorted((a, b) => depths.get(b)! - depths.get(a)!);
  }

  #longestEdge(elements: readonly Element[]): VertexPair {
    return elements.flatMap(edgesOf).reduce((a, b) =>
      this.mesh.length(...b) > this.mesh.length(...a) ? b : a
    );
  }

  #halve(edge: VertexPair): boolean {
    return this.mesh.split(...edge, 0.5, placeOnEdge(this.mesh, edge, 0.5, this.#borders));
  }

  /** Halves an element's longest edge, after any longer ones of the cells around it (Rivara, 1997). */
  #bisect(element: Element): boolean {
    const path = [this.#longestEdge([element])];
    if (this.mesh.length(...path[0]) < SHORTEST_EDGE * this.#extent) return false;
    while (path.length > 0 && this.mesh.addedVertices < MOST_ADDED_VERTICES) {
      const edge = path.at(-1)!;
      const longest = this.#longestEdge(this.mesh.around(...edge));
      if (this.mesh.length(...longest) > CLEARLY_LONGER * this.mesh.length(...edge)) path.push(longest);
      else if (!this.#halve(path.pop()!)) return false;
    }
    return path.length === 0;
  }

  #refine(target: Target, hiddenToo: boolean): void {
    const { mesh } = this;
    const settled = new WeakSet<Element>();
    for (let changed = true; changed;) {
      changed = false;
      for (const element of target.ragged()) {
        if (!mesh.isCurrent(element) || settled.has(element)) continue;
        if (isTooCoarse(target, element, this.order, hiddenToo) && this.#bisect(element)) {
          changed = true;
        } else settled.add(element);
      }
    }
  }

  #follow(target: Target, border: Border, slide: boolean): void {
    const { mesh } = this;
    const edges = target.crossingEdges(border);
    if (edges.length === 0) return;
    this.#followed.add(border);
    if (slide) this.#slider.snap(edges, border);
    // Long edges first, so that each quadrangle that a cut leaves gets its shorter diagonal.
    for (const edge of target.crossingEdges(border).sort((a, b) => mesh.length(...b) - mesh.length(...a))) {
      const t = border.crossing(...edge);
      mesh.split(...edge, t, placeOnEdge(mesh, edge, t, this.#borders, border));
    }
  }

  /** An edge across a corner of a region has both ends on the border, and needs a vertex that shows its side. */
  #splitShortcuts(target: Target): void {
    const { mesh } = this;
    const sideOf = (point: Vector3): number =>
      Number(contains(target.region, point, target.slack)) +
      Number(contains(target.region, point, target.slack, false));
    const isShortcut = (edge: VertexPair): boolean => {
      const [a, b] = edge.map((vertex) => sideOf(mesh.point(vertex)));
      const middle = sideOf(placeOnEdge(mesh, edge, 0.5, this.#borders));
      return a > 0 && b > 0 && (middle === 0 || middle > Math.max(a, b));
    };
    for (const element of target.ragged()) {
      const shortcut = mesh.isCurrent(element) && edgesOf(element).find(isShortcut);
      if (shortcut) this.#halve(shortcut);
    }
  }

  #isOnCurvedBorder(vertex: number): boolean {
    return this.#borders.some((border) =>
      border.value(vertex) === 0 &&
      this.mesh.neighbours(vertex).values().some((other) =>
        border.value(other) === 0 && border.curvesAlong(vertex, other)
      )
    );
  }

  /** Where the bulge flattens a cell, the vertices across from the edge make room. Failing that, all is undone. */
  #bendEdge([a, b]: VertexPair, bulge: Vector3): boolean {
    const { mesh } = this;
    const before = mesh.bulge(a, b);
    const needed = LEAST_KEPT_BY_BENDING * mesh.worst(mesh.around(a, b));
    mesh.bend(a, b, bulge);
    if (mesh.worst(mesh.around(a, b)) > needed) return true;
    const movable = [...new Set(mesh.around(a, b).flatMap(({ vertices }) => vertices))]
      .filter((vertex) => vertex !== a && vertex !== b)
      .filter((vertex) => !this.#isOnCurvedBorder(vertex));
    const places = movable.map((vertex) => ({
      vertex,
      point: mesh.point(vertex),
      bulges: new Map(Array.from(mesh.neighbours(vertex), (other) => [other, mesh.bulge(vertex, other)])),
    }));
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const vertex of movable) this.#slider.relax(vertex);
      if ([a, b, ...movable].every((vertex) => mesh.worst(mesh.star(vertex)) > needed)) return true;
    }
    for (const { vertex, point, bulges } of places) mesh.move(vertex, point, bulges);
    mesh.bend(a, b, before);
    return false;
  }

  /** Bends an edge that runs along a border onto it. Gives false if there is no room for that. */
  #bendOnto(border: Border, [a, b]: VertexPair): boolean {
    const { mesh } = this;
    const middle = mesh.along(a, b, 0.5);
    if (border.distanceFrom(middle) < ROUND_OFF * this.#extent) return true;
    const walls = wallsAt(mesh, [a, b]);
    const aims = this.#borders.filter((other) => other.value(a) === 0 && other.value(b) === 0)
      .filter((other) => !walls.some((wall) => describes(other, wall)))
      .map((border) => ({ border, value: 0 }));
    if (aims.length === 0) return true;
    const fitted = fit(middle, walls.map((wall) => surfaceOf(mesh, wall)), aims);
    if (norm(minus(fitted, middle)) > MOST_BEND * mesh.length(a, b)) return true;
    return this.#bendEdge([a, b], minus(fitted, between(mesh.point(a), mesh.point(b), 0.5)));
  }

  /** An edge without room to bend is halved, and its halves need a quarter of the room. */
  #bend(border: Border): void {
    const { mesh } = this;
    const edgesAt = (a: number): VertexPair[] =>
      [...mesh.neighbours(a)].filter((b) =>
        b < a && border.value(b) === 0 && !mesh.trueEdge(a, b) && border.runsAlong(a, b)
      )
        .map((b) => [a, b]);
    let edges = border.knownVertices().flatMap(edgesAt);
    for (let round = 0; round <= MOST_HALVINGS; round++) {
      const cramped = edges.filter((edge) => !this.#bendOnto(border, edge));
      if (round < MOST_HALVINGS) {
        edges = cramped.flatMap((edge) => this.#halve(edge) ? edgesAt(mesh.newestVertex) : []);
      }
    }
  }
}

function nearestVertex(mesh: Mesh, [x, y, z = 0]: readonly number[]): number {
  let best = { vertex: 0, distance: Infinity };
  for (let vertex = vertexCount(mesh) - 1; vertex >= 0; vertex--) {
    const distance = norm(minus(vectorAt(mesh.points, mesh.dimension, vertex), [x, y, z]));
    if (distance <= best.distance) best = { vertex, distance };
  }
  return best.vertex;
}

/** As for a CutMesh, on a mesh that stays as it is. */
export function sharesOff(mesh: Mesh, regions: readonly UsedRegion[]): number[] {
  return new Cutter(mesh, regions, mesh.order).targets.map((target) => {
    for (const border of target.borders) target.dropIfMargin(border);
    return target.shareOff();
  });
}

/** `order` is that of the elements that will be solved on. Linear ones need shorter edges along a curve. */
export function cutAlongRegions(mesh: Mesh, regions: readonly UsedRegion[], order = mesh.order): CutMesh {
  const cutter = new Cutter(mesh, regions, order);
  cutter.cut();

  return {
    mesh: cutter.mesh.edited.size > 0 ? cutter.mesh.toMesh() : mesh,
    sharesOff: cutter.targets.map((target) => target.shareOff()),
  };
}
