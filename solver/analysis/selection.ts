/** What a region selects on a mesh. */
import { InputError } from "../errors.ts";
import { type Bounds, extentOf } from "../geometry/bounds.ts";
import { contains, type Region, REGION_TOLERANCE } from "../geometry/region.ts";
import type { Log } from "../log.ts";
import {
  boundsOf,
  cellCount,
  centreOf,
  EDGES,
  type Mesh,
  nodeCount,
  nodePoint,
  type Simplices,
} from "../mesh/mesh.ts";
import { nodeBetween, vertexCount } from "../mesh/order.ts";
import { boundaryOf, cellsAround, type Facets, facetsOf, sidesAt } from "../mesh/topology.ts";
import { formatNumber, formatPoint, listNames, suggest } from "../wording.ts";
import { gapAmong } from "./scattered.ts";

export interface Scene {
  readonly mesh: Mesh;
  readonly log: Log;
  readonly coordinateHint?: string;
  /** Sides that a contact has opened. They are no part of the boundary. */
  readonly crackSides?: ReadonlySet<number>;
}

function namesIn({ cells, marks }: Mesh): string[] {
  return [...new Set([cells, ...marks].flatMap((simplices) => simplices.names.flat()))];
}

/** Such as "x = 0 to 200, y = -100 to 0". */
export function describeBounds([low, high]: Bounds): string {
  const noise = 1e-12 * Math.max(...[...low, ...high].map(Math.abs));
  const round = (x: number): string => formatNumber(Math.abs(x) < noise ? 0 : x, 7);
  return low.map((x, axis) => `${"xyz"[axis]} = ${round(x)} to ${round(high[axis])}`).join(", ");
}

/** Says where the part is, for a message about something that missed it. */
export function whereThePartIs({ mesh, coordinateHint }: Scene): string {
  return [`The part spans ${describeBounds(boundsOf(mesh))}.`, coordinateHint].filter(Boolean).join(" ");
}

/** The nodes in `lists`, each once and in rising order. */
export function distinctNodes(mesh: Mesh, lists: readonly Iterable<number>[]): Int32Array {
  const seen = new Uint8Array(nodeCount(mesh)), nodes: number[] = [];
  for (const list of lists) {
    for (const node of list) {
      if (!seen[node]) nodes.push(node);
      seen[node] = 1;
    }
  }
  return Int32Array.from(nodes).sort();
}

export function* nodesOfCells({ cells: { nodes, width } }: Mesh, cells: Iterable<number>): Iterable<number> {
  for (const cell of cells) yield* nodes.subarray(cell * width, (cell + 1) * width);
}

/** The simplices that bear one of `names`. */
function named({ zones, names: zoneNames }: Simplices, names: readonly string[]): number[] {
  const wanted = zoneNames.map((own) => own.some((name) => names.includes(name))), found: number[] = [];
  if (wanted.includes(true)) zones.forEach((zone, i) => wanted[zone] && found.push(i));
  return found;
}

/** The vertices of each mark that bears one of `names`. */
function namedMarks(mark: Simplices, names: readonly string[]): Int32Array[] {
  return named(mark, names).map((i) => mark.nodes.subarray(i * mark.width, (i + 1) * mark.width));
}

const OUTSIDE = 0, ON_BORDER = 1, INSIDE = 2;

export class Selection {
  readonly #scene: Scene;
  readonly #region: Region;
  /** The region's place in the model file. */
  readonly #label: string;
  readonly #slack: number;
  /** For each node, what the box and `where` say. ON_BORDER is where only a strict comparison fails. */
  readonly #state: Uint8Array;

  constructor(scene: Scene, region: Region, label: string) {
    [this.#scene, this.#region, this.#label] = [scene, region, label];
    const { mesh } = scene, { dimension: d, points } = mesh, known = region.names ? namesIn(mesh) : [];
    for (const name of region.names?.filter((name) => !known.includes(name)) ?? []) {
      const offer = known.length > 0
        ? `Its names are ${listNames(known)}.`
        : "It has no names: select by coordinates.";
      throw new InputError(
        `${label}: the geometry has nothing named ${JSON.stringify(name)}.${suggest(name, known)} ${offer}`,
      );
    }
    const slack = this.#slack = REGION_TOLERANCE * extentOf(boundsOf(mesh)), point = new Float64Array(3);
    this.#state = new Uint8Array(nodeCount(mesh));
    for (let node = 0; node < this.#state.length; node++) {
      for (let i = 0; i < d; i++) point[i] = points[d * node + i];
      if (contains(region, point, slack)) {
        this.#state[node] = contains(region, point, slack, false) ? INSIDE : ON_BORDER;
      }
    }
    const kept = mesh.marks[d - 1];
    kept.nodes.forEach((node, i) => {
      if (kept.zones[Math.floor(i / d)] === region.keptZone) this.#state[node] ||= INSIDE;
    });
  }

  /** An error that says the region holds no `what`. */
  empty(what: string, advice = ""): InputError {
    return new InputError(
      `${this.#label}: the region selects no ${what}. ${advice}${advice && " "}${
        whereThePartIs(this.#scene)
      }`,
    );
  }

  /** Whether the simplex with `count` vertices from `nodes[first]` on is selected. */
  #takes(nodes: ArrayLike<number>, first: number, count: number): boolean {
    let best = OUTSIDE;
    for (let k = first; k < first + count; k++) {
      if (this.#state[nodes[k]] === OUTSIDE) return false;
      best = Math.max(best, this.#state[nodes[k]]);
    }
    return best === INSIDE ||
      contains(this.#region, centreOf(this.#scene.mesh, nodes, first, count), this.#slack, false);
  }

  /** The cells. A name that only edges or faces bear selects none. */
  cells(names = this.#region.names): number[] {
    const { mesh } = this.#scene, { nodes, width } = mesh.cells;
    const candidates = names
      ? named(mesh.cells, names)
      : Array.from({ length: cellCount(mesh) }, (_, cell) => cell);
    return this.#region.point
      ? []
      : candidates.filter((cell) => this.#takes(nodes, cell * width, mesh.dimension + 1));
  }

  /** Warns if a cell, or a boundary facet, is left out although its centre is in the region. */
  warnIfRagged(kind: "cells" | "facets"): void {
    const { mesh, log } = this.#scene,
      { names } = this.#region,
      count = mesh.dimension + Number(kind === "cells");
    const { nodes, width } = kind === "cells" ? mesh.cells : this.#boundary(() => true);
    const candidates = kind === "cells" && names
      ? named(mesh.cells, names)
      : Array.from({ length: nodes.length / width }, (_, i) => i);
    const isCut = (i: number): boolean =>
      !this.#takes(nodes, i * width, count) &&
      contains(this.#region, centreOf(mesh, nodes, i * width, count), 0, false);
    if (!candidates.some(isCut)) return;
    log.warn(
      `${this.#label}: its border cuts through elements, and those are left out. Draw it as a named shape, or give it a physical group.`,
    );
  }

  /** The vertices of the selected marks of one dimension. */
  #marks(dimension: number, names: readonly string[]): Int32Array[] {
    return namedMarks(this.#scene.mesh.marks[dimension], names)
      .filter((vertices) => this.#takes(vertices, 0, vertices.length));
  }

  #isInner(sides: readonly number[]): boolean {
    return sides.length > 1 || Boolean(this.#scene.crackSides?.has(sides[0]));
  }

  /**
   * The names that stand for cells rather than for a boundary. A drawn shape names both: it is taken as its
   * edge, unless it is an inlay, whose border runs through the part.
   */
  #solidNames(): string[] {
    const { mesh } = this.#scene, facets = mesh.marks[mesh.dimension - 1];
    return (this.#region.names ?? []).filter((name) => {
      if (!mesh.cells.names.some((own) => own.includes(name))) return false;
      const own = namedMarks(facets, [name]);
      return own.length === 0 || own.some((vertices) => this.#isInner(sidesAt(mesh, vertices)));
    });
  }

  /** Whether the region names cells, and is not narrowed down to their boundary. */
  isSolid(): boolean {
    return this.cells(this.#solidNames()).length > 0;
  }

  /** The facets of the boundary that bear the names, if there are any, and whose vertices `takes` accepts. */
  #boundary(takes: (nodes: ArrayLike<number>, first: number, count: number) => boolean): Facets {
    const { mesh, crackSides } = this.#scene,
      { names, point } = this.#region,
      d = mesh.dimension,
      all = boundaryOf(mesh);
    const marked = new Set(
      names && namedMarks(mesh.marks[d - 1], names).flatMap((vertices) => sidesAt(mesh, vertices)),
    );
    const solid = this.#solidNames();
    const bears = (side: number): boolean =>
      marked.has(side) ||
      mesh.cells.names[mesh.cells.zones[Math.floor(side / (d + 1))]].some((name) => solid.includes(name));
    return facetsOf(
      mesh,
      all.sides.filter((side, i) =>
        !point && !crackSides?.has(side) && takes(all.nodes, i * all.width, d) && (!names || bears(side))
      ),
    );
  }

  /** The selected facets of the boundary. */
  boundary(): Facets {
    return this.#boundary((nodes, first, count) => this.#takes(nodes, first, count));
  }

  /** Both sides of each selected facet inside the part that bears one of the names. */
  innerSides(names = this.#region.point ? [] : this.#region.names ?? []): number[][] {
    const { mesh } = this.#scene,
      pairs = this.#marks(mesh.dimension - 1, names).map((vertices) => sidesAt(mesh, vertices));
    return [
      ...new Map(pairs.filter((sides) => sides.length === 2).map((sides) => [sides[0], sides])).values(),
    ];
  }

  /** Those of the inner sides that are named in their own right, and not as the border of a body. */
  sheets(): number[][] {
    const { names = [], point } = this.#region, bodies = this.#scene.mesh.cells.names;
    return this.innerSides(names.filter((name) => !point && !bodies.some((own) => own.includes(name))));
  }

  /** What a load per area acts on: the boundary and the sheets, or failing those, the borders of named bodies. */
  facets(): Facets {
    const sides = [...this.boundary().sides, ...this.sheets().map(([side]) => side)];
    return facetsOf(this.#scene.mesh, sides.length > 0 ? sides : this.innerSides().map(([side]) => side));
  }

  nodes(): Int32Array {
    const { mesh } = this.#scene,
      { names, point } = this.#region,
      lists: Iterable<number>[] = [this.boundary().nodes];
    if (!names) {
      const inside: number[] = [];
      for (let node = 0; node < this.#state.length; node++) {
        if (this.#state[node] === INSIDE) inside.push(node);
      }
      lists.push(inside);
    } else {
      const solid = this.#solidNames(), thin = names.filter((name) => !solid.includes(name));
      const passes = (node: number): boolean => this.#state[node] === INSIDE;
      lists.push([...nodesOfCells(mesh, named(mesh.cells, solid))].filter(passes));
      mesh.marks.forEach((mark, dimension) => {
        lists.push(
          namedMarks(mark, thin).flatMap((vertices) => Array.from(vertices)).filter(passes),
        );
        for (const vertices of this.#marks(dimension, thin)) {
          lists.push(vertices);
          if (mesh.order === 2) {
            lists.push(EDGES[dimension].map(([a, b]) => nodeBetween(mesh, vertices[a], vertices[b])));
          }
        }
      });
    }
    const nodes = distinctNodes(mesh, lists);
    if (nodes.length === 0) throw this.empty("node");
    return point ? Int32Array.of(this.#nearest(nodes, point)) : nodes;
  }

  /** The nodes to hold, with a warning if they leave gaps in the region. */
  heldNodes(): Int32Array {
    const { mesh, log } = this.#scene,
      nodes = this.nodes(),
      gap = !this.#region.names && gapAmong(mesh, this.#region, this.#slack, nodes);
    if (gap) {
      log.warn(
        `${this.#label}: it is thinner than the elements, so it holds only scattered nodes, and none near ${
          formatPoint(gap, 4)
        }. ` +
          "Draw it as a named curve, or in a drawing give it a box with equal bounds.",
      );
    }
    return nodes;
  }

  /** The selected nodes, less those in the middle of a side. */
  vertices(): Int32Array {
    const count = vertexCount(this.#scene.mesh), vertices = this.nodes().filter((node) => node < count);
    if (vertices.length === 0) throw this.empty("vertex");
    return vertices;
  }

  #nearest(nodes: Int32Array, point: readonly number[]): number {
    const { mesh, log } = this.#scene, { dimension: d, points } = mesh, vertices = vertexCount(mesh);
    const away = (node: number, from: readonly number[]): number =>
      Math.hypot(
        points[d * node] - from[0],
        points[d * node + 1] - from[1],
        d === 3 ? points[d * node + 2] - from[2] : 0,
      );
    const best = nodes.reduce((best, node) =>
      node < vertices && away(node, point) < away(best, point) ? node : best
    );
    const found = nodePoint(mesh, best), around = [...nodesOfCells(mesh, cellsAround(mesh, [best]))];
    if (away(best, point) > Math.max(...around.map((node) => away(node, found)))) {
      log.warn(
        `${this.#label}: the point ${
          formatPoint(point)
        } is off the part, or in a hole. The nearest node, at ` +
          `${formatPoint(found)}, is used. ${whereThePartIs(this.#scene)}`,
      );
    }
    return best;
  }
}
