/** Slides vertices along their edges: onto a border that passes close by, and out of slivers. */
import type { Border } from "./border.ts";
import type { EditableMesh, Element, VertexPair } from "./editable.ts";
import { normalIn } from "./simplex.ts";
import { between, cross, dot, minus, norm, plus, times, unit, type Vector3 } from "./vector.ts";
import { describes, fit, placeOnEdge, surfaceOf, type Wall, wallsAt } from "./walls.ts";

/** A vertex slides by at most this share of an edge. */
const FURTHEST = 0.4;
/** It leaves the tangent plane of a wall by at most this share of the edge, and at a sine of at most this. */
const MOST_DENT = 0.01;
const MOST_LEAN = 0.35;
/** Walls that meet at a larger sine than this, 35°, form a crease. */
const MOST_CREASE = 0.57;
/** A split at the share t leaves about t of a cell's quality. A slide must leave this many times as much. */
const GAIN = 1.3;
const LEAST_KEPT = 0.1;
/** Gmsh's worst tetrahedra have about twice this quality. */
const POOR = 0.1;
/** A vertex of a poor cell tries this share of each edge, and takes it for this relative gain in quality. */
const RELAXING_STEP = 0.2;
const WORTHWHILE = 0.1;
/** A thin layer is all poor cells, and no slide helps. This many vertices take a fraction of a second. */
const MOST_RELAXED = 300;

/** The unit direction in which the edge from a to b sets out. */
function heading(mesh: EditableMesh, a: number, b: number): Vector3 {
  return unit(plus(minus(mesh.point(b), mesh.point(a)), mesh.bulge(a, b), 4));
}

/** For each line through a vertex, its neighbours on it. Lines are marked edges, and the rims of surfaces. */
function linesAt(mesh: EditableMesh, vertex: number, walls: readonly Wall[]): number[][] {
  const others = ({ vertices }: Pick<Wall, "vertices">): number[] =>
    vertices.filter((other) => other !== vertex);
  const surfaces = [...Map.groupBy(walls, ({ label }) => label).values()].map((walls) =>
    walls.flatMap(others)
  );
  if (mesh.original.dimension === 2) return surfaces;
  const rims = surfaces.map((ends) => ends.filter((end) => ends.indexOf(end) === ends.lastIndexOf(end)));
  const marked = [...mesh.star(vertex)].filter(({ layer }) => layer.dimension === 1);
  const curves = [...Map.groupBy(marked, ({ zone }) => zone).values()].map((edges) => edges.flatMap(others));
  return [...rims.filter((ends) => ends.length > 0), ...curves];
}

/** Whether the slide keeps the part's shape, its zones and its marks. */
function keepsShape(
  mesh: EditableMesh,
  [from, to]: VertexPair,
  walls: readonly Wall[],
  mostLean: number,
): boolean {
  if ([...mesh.star(from)].some(({ layer, parameters }) => layer.dimension === 0 || parameters)) return false;
  const surfaces = Map.groupBy(walls, ({ label }) => label).values();
  if (!surfaces.every((walls) => walls.some(({ vertices }) => vertices.includes(to)))) return false;
  const lines = linesAt(mesh, from, walls);
  if (!lines.every((ends) => ends.length === 2 && ends.includes(to))) return false;
  const normals = walls.map((wall) =>
    normalIn(surfaceOf(mesh, wall), wall.vertices.map((vertex) => Number(vertex === from)))
  );
  // A vertex on a crease stays on it, even where an edge of a sliver leaves it at a tiny angle.
  const underEdge = normals.filter((_, k) => walls[k].vertices.includes(to));
  if (!normals.every((normal) => underEdge.some((other) => norm(cross(normal, other)) <= MOST_CREASE))) {
    return false;
  }
  const direction = heading(mesh, from, to);
  const leans = [
    ...normals.map((normal) => Math.abs(dot(direction, normal))),
    ...lines.flat().filter((end) => end !== to).map((end) => {
      const back = heading(mesh, from, end);
      return dot(direction, back) < 0 ? norm(cross(direction, back)) : 1;
    }),
  ];
  return leans.every((lean) => lean <= mostLean);
}

/** The bulges that keep the edges of a vertex on their curved walls and lines once it is at `point`. */
function bulgesAfter(
  mesh: EditableMesh,
  [from, to]: VertexPair,
  t: number,
  point: Vector3,
  walls: readonly Wall[],
): Map<number, Vector3> {
  if (mesh.original.order === 1) return new Map();
  const bulges = new Map([[to, times(mesh.bulge(from, to), (1 - t) ** 2)]]);
  const behind = linesAt(mesh, from, walls).flat();
  for (const other of new Set([...walls.flatMap(({ vertices }) => vertices), ...behind])) {
    if (other === from || other === to) continue;
    const middle = between(point, mesh.point(other), 0.5);
    if (behind.includes(other)) {
      const growth = 1 + t * mesh.length(from, to) / mesh.length(from, other);
      bulges.set(other, minus(mesh.along(other, from, growth / 2), middle));
      continue;
    }
    const facets = walls.filter(({ vertices }) => vertices.includes(other)).map((wall) =>
      surfaceOf(mesh, wall)
    );
    if (!facets.some(({ bulges }) => bulges)) continue;
    bulges.set(other, minus(fit(plus(middle, mesh.bulge(from, other)), facets, []), middle));
  }
  return bulges;
}

interface Slide {
  readonly point: Vector3;
  readonly bulges: ReadonlyMap<number, Vector3>;
  /** That of the worst cell at the vertex afterwards. */
  readonly quality: number;
}

export class Slider {
  /** A vertex stays on those of `borders` that it is on. Those that are `pinned` stay where they are. */
  constructor(
    readonly mesh: EditableMesh,
    readonly borders: readonly Border[],
    readonly pinned: ReadonlySet<number>,
  ) {}

  /** The slide of an edge's first vertex by the share `t`, if it is allowed. */
  #plan(edge: VertexPair, t: number, walls: readonly Wall[], onto?: Border): Slide | undefined {
    const { mesh, borders } = this;
    const [from, to] = edge;
    if (
      this.pinned.has(from) || borders.some((border) => border.value(from) === 0 && border.value(to) !== 0)
    ) {
      return undefined;
    }
    // On a surface that a region describes, the vertex is put back onto it.
    const isDescribed = walls.every((wall) =>
      borders.some((border) => !border.plane && describes(border, wall))
    );
    if (!keepsShape(mesh, edge, walls, isDescribed ? MOST_LEAN : Math.min(MOST_LEAN, MOST_DENT / t))) {
      return undefined;
    }
    const point = placeOnEdge(mesh, edge, t, borders, onto);
    const bulges = bulgesAfter(mesh, edge, t, point, walls);
    return { point, bulges, quality: mesh.qualityAfter(from, point, bulges) };
  }

  /** Slides what it can of the ends of `edges` onto the border that they cross, where a split would leave slivers. */
  snap(edges: readonly VertexPair[], border: Border): void {
    const { mesh } = this;
    const nearEnds = edges.map(([a, b]) => ({ edge: [a, b] as const, t: border.crossing(a, b) }))
      .map(({ edge, t }) => t <= 0.5 ? { edge, t } : { edge: [edge[1], edge[0]] as const, t: 1 - t })
      .filter(({ t }) => t <= FURTHEST)
      .sort((a, b) => a.t - b.t);
    for (const { edge, t } of nearEnds) {
      const [from] = edge;
      // An earlier slide may have put either end on the border.
      if (!border.separates(edge)) continue;
      // An element with all its vertices on a curved border would be flat, and on neither side.
      const closes = ({ vertices }: Element): boolean =>
        vertices.length > 2 && vertices.every((vertex) => vertex === from || border.value(vertex) === 0);
      if (mesh.star(from).values().some(closes)) continue;
      const slide = this.#plan(edge, t, wallsAt(mesh, [from]), border);
      const needed = Math.max(LEAST_KEPT, GAIN * t) * Math.max(0, mesh.worst(mesh.star(from)));
      if (slide && slide.quality > needed) mesh.move(from, slide.point, slide.bulges);
    }
  }

  /** Makes the slide that most improves the worst cell at a vertex, without taking it across a border. */
  relax(vertex: number): boolean {
    const { mesh } = this;
    const walls = wallsAt(mesh, [vertex]);
    const worst = mesh.worst(mesh.star(vertex));
    const slides = [...mesh.neighbours(vertex)]
      .flatMap((to) => this.#plan([vertex, to], RELAXING_STEP, walls) ?? [])
      .filter(({ point, quality }) =>
        quality > worst + WORTHWHILE * Math.abs(worst) &&
        this.borders.every((border) => border.value(vertex) * border.level(point) >= 0)
      );
    if (slides.length === 0) return false;
    const { point, bulges } = slides.reduce((a, b) => b.quality > a.quality ? b : a);
    mesh.move(vertex, point, bulges);
    return true;
  }

  /** Relaxes the vertices of those of `elements` that are poor cells. Gives whether any has moved. */
  improve(elements: Iterable<Element>): boolean {
    const poor = [...elements].map((element) => ({ element, quality: this.mesh.worst([element]) }))
      .filter(({ quality }) => quality < POOR).sort((a, b) => a.quality - b.quality);
    const vertices = [...new Set(poor.flatMap(({ element }) => element.vertices))].slice(0, MOST_RELAXED);
    return vertices.filter((vertex) => this.mesh.worst(this.mesh.star(vertex)) < POOR && this.relax(vertex))
      .length > 0;
  }
}
