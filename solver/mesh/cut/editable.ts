/** A mesh whose edges can be split and whose vertices can be moved. Only what is looked at is unpacked. */
import { pointAt } from "../../geometry/curve.ts";
import { STRAIGHT_EDGE } from "../cell_map.ts";
import { EDGES, type Mesh, nodeCount, type Simplices } from "../mesh.ts";
import { mendCurvedCells, raiseOrder, vertexCount } from "../order.ts";
import { boundaryOf, cellsByNode, edgeKey, type Lists, simplicesByNode } from "../topology.ts";
import { type CurvedSimplex, qualityOf } from "./simplex.ts";
import { between, minus, norm, plus, times, type Vector3, vectorAt, ZERO } from "./vector.ts";

/** Cells, facets of the boundary, or marks of one dimension. */
export interface Layer extends Simplices {
  readonly kind: "cells" | "boundary" | "marks";
  readonly dimension: number;
}

/** An element is replaced by another whenever its shape changes. */
export interface Element {
  readonly layer: Layer;
  readonly vertices: readonly number[];
  /** A facet of the boundary has the zone of its cell. */
  readonly zone: number;
  /** The number in the layer of the element that it comes from. */
  readonly origin: number;
  /** On a drawing's marked edge, the true curve's parameter at each vertex. */
  readonly parameters?: readonly number[];
}

export type VertexPair = readonly [number, number];

/** A cell of this quality has lost half the digits of its stiffness. */
const DEGENERATE = 1e-8;

export function edgesOf({ vertices }: Pick<Element, "vertices">): VertexPair[] {
  return EDGES[vertices.length - 1].map(([a, b]) => [vertices[a], vertices[b]]);
}

function layersOf(mesh: Mesh): Layer[] {
  const { dimension, cells, marks } = mesh;
  const { width, nodes, sides } = boundaryOf(mesh);
  const zones = sides.map((side) => cells.zones[Math.floor(side / (dimension + 1))]);
  return [
    { ...cells, kind: "cells", dimension },
    { width, nodes, zones, names: cells.names, kind: "boundary", dimension: dimension - 1 },
    ...marks.map((simplices, dimension): Layer => ({ ...simplices, kind: "marks", dimension })),
  ];
}

export class EditableMesh {
  /** The cells, the boundary, and then the marks. */
  readonly layers: readonly Layer[];
  /** The elements that edits have made, and that are still there. */
  readonly edited = new Set<Element>();
  readonly #replaced = new WeakSet<Element>();
  readonly #unpacked: readonly Map<number, Element>[];
  readonly #lists: Lists[] = [];
  readonly #stars = new Map<number, Set<Element>>();
  readonly #points = new Map<number, Vector3>();
  readonly #bulges = new Map<number, Vector3>();
  readonly #firstVertexCount: number;
  #vertexCount: number;

  constructor(readonly original: Mesh) {
    this.layers = layersOf(original);
    this.#unpacked = this.layers.map(() => new Map());
    this.#vertexCount = this.#firstVertexCount = vertexCount(original);
  }

  get addedVertices(): number {
    return this.#vertexCount - this.#firstVertexCount;
  }

  get newestVertex(): number {
    return this.#vertexCount - 1;
  }

  /** An element of the original mesh. */
  element(layer: Layer, origin: number): Element {
    const unpacked = this.#unpacked[this.layers.indexOf(layer)];
    const known = unpacked.get(origin);
    if (known) return known;
    const { points, dimension, trueCurves } = this.original;
    const nodes = Array.from(layer.nodes.subarray(origin * layer.width, (origin + 1) * layer.width));
    const vertices = nodes.splice(0, layer.dimension + 1);
    nodes.forEach((middle, e) => {
      const [a, b] = EDGES[layer.dimension][e].map((k) => vertices[k]);
      if (this.#bulges.has(edgeKey(a, b))) return;
      const chord = between(vectorAt(points, dimension, a), vectorAt(points, dimension, b), 0.5);
      this.#setBulge(a, b, minus(vectorAt(points, dimension, middle), chord));
    });
    const onCurve = layer.kind === "marks" && layer.dimension === 1 && trueCurves;
    const parameters = onCurve
      ? Array.from(trueCurves.parameters.subarray(2 * origin, 2 * origin + 2))
      : undefined;
    const element = { layer, vertices, zone: layer.zones[origin], origin, parameters };
    unpacked.set(origin, element);
    return element;
  }

  isCurrent(element: Element): boolean {
    return !this.#replaced.has(element);
  }

  /** The elements of all layers at a vertex. */
  star(vertex: number): ReadonlySet<Element> {
    return this.#star(vertex);
  }

  /** The elements of all layers that have this edge. */
  around(a: number, b: number): Element[] {
    return [...this.star(a)].filter(({ vertices }) => vertices.includes(b));
  }

  neighbours(vertex: number): Set<number> {
    const found = new Set<number>();
    for (const { vertices } of this.star(vertex)) for (const other of vertices) found.add(other);
    found.delete(vertex);
    return found;
  }

  point(vertex: number): Vector3 {
    return this.#points.get(vertex) ?? vectorAt(this.original.points, this.original.dimension, vertex);
  }

  length(a: number, b: number): number {
    return norm(minus(this.point(a), this.point(b)));
  }

  /** `ZERO` itself on a straight edge. It is known once a cell or a boundary facet at the edge is unpacked. */
  bulge(a: number, b: number): Vector3 {
    return this.#bulges.get(edgeKey(a, b)) ?? ZERO;
  }

  shape(vertices: readonly number[]): CurvedSimplex {
    const corners = vertices.map((vertex) => this.point(vertex));
    if (this.original.order === 1) return { corners };
    const bulges = edgesOf({ vertices }).map(([a, b]) => this.bulge(a, b));
    return bulges.every((bulge) => bulge === ZERO) ? { corners } : { corners, bulges };
  }

  /** The marked edge that ties this one to a drawing's true curve. */
  trueEdge(a: number, b: number): Element | undefined {
    return this.original.trueCurves && this.around(a, b).find(({ parameters }) => parameters);
  }

  /** The point at the share `t` of the edge from a to b. */
  along(a: number, b: number, t: number): Vector3 {
    const edge = this.trueEdge(a, b);
    if (!edge) return plus(between(this.point(a), this.point(b), t), this.bulge(a, b), 4 * t * (1 - t));
    return [...pointAt(this.original.trueCurves!.curves[edge.zone], parameterAlong(edge, a, t)), 0];
  }

  /** The quality of the worst cell among these elements. */
  worst(elements: Iterable<Element>): number {
    let least = Infinity;
    for (const { layer, vertices } of elements) {
      if (layer.kind === "cells") least = Math.min(least, qualityOf(this.shape(vertices)));
    }
    return least;
  }

  /**
   * Puts a vertex at `point`, which lies at or near the share `t` of the edge from a to b, and halves the
   * elements there. They keep their curved shape. Does nothing and gives false if one would be flat.
   */
  split(a: number, b: number, t: number, point: Vector3): boolean {
    const parents = this.around(a, b);
    const vertex = this.#vertexCount;
    const bulge = this.bulge(a, b);
    this.#points.set(vertex, point);
    const others = new Set(parents.flatMap(({ vertices }) => vertices));
    for (const c of this.original.order === 2 ? others : []) {
      const inner = plus(between(this.bulge(a, c), this.bulge(b, c), t), bulge, -t * (1 - t));
      if (c !== a && c !== b) this.#setBulge(vertex, c, inner);
      else if (!this.trueEdge(a, b)) this.#setBulge(vertex, c, times(bulge, (c === a ? t : 1 - t) ** 2));
      else {
        const middle = this.along(a, b, c === a ? t / 2 : (1 + t) / 2);
        this.#setBulge(vertex, c, minus(middle, between(point, this.point(c), 0.5)));
      }
    }
    const children = parents.flatMap((parent) =>
      [b, a].map((end): Element => {
        const place = parent.vertices.indexOf(end);
        const parameters = parent.parameters?.with(place, parameterAlong(parent, a, t));
        return { ...parent, vertices: parent.vertices.with(place, vertex), parameters };
      })
    );
    if (this.worst(children) <= DEGENERATE && this.worst(parents) > DEGENERATE) return false;
    this.#stars.set(this.#vertexCount++, new Set());
    this.#replace(parents, children);
    return true;
  }

  /** The quality of the worst cell at a vertex, were it moved and its edges to these neighbours bent anew. */
  qualityAfter(vertex: number, point: Vector3, bulges: ReadonlyMap<number, Vector3>): number {
    const elements = this.star(vertex);
    const oldPoint = this.point(vertex);
    const oldBulges = new Map(Array.from(bulges.keys(), (other) => [other, this.bulge(vertex, other)]));
    this.#place(vertex, point, bulges);
    const quality = this.worst(elements);
    this.#place(vertex, oldPoint, oldBulges);
    return quality;
  }

  /** Moves a vertex, and gives its edges to some neighbours new bulges. */
  move(vertex: number, point: Vector3, bulges: ReadonlyMap<number, Vector3>): void {
    const elements = [...this.star(vertex)];
    this.#place(vertex, point, bulges);
    this.#replace(elements, elements.map((element) => ({ ...element })));
  }

  bend(a: number, b: number, bulge: Vector3): void {
    const elements = this.around(a, b);
    this.#setBulge(a, b, bulge);
    this.#replace(elements, elements.map((element) => ({ ...element })));
  }

  /** The old vertices keep their numbers, and the children of each element take its place in the order. */
  toMesh(): Mesh {
    const { original } = this;
    const { dimension: d, trueCurves } = original;
    const points = new Float64Array(d * this.#vertexCount);
    points.set(original.points.subarray(0, d * this.#firstVertexCount));
    for (const [vertex, point] of this.#points) {
      if (vertex < this.#vertexCount) points.set(point.slice(0, d), d * vertex);
    }
    const [cells, ...marks] = this.layers.filter(({ kind }) => kind !== "boundary").map((layer) =>
      this.#pack(layer)
    );
    const linear: Mesh = {
      ...original,
      order: 1,
      points,
      cells: cells.simplices,
      marks: marks.map(({ simplices }) => simplices),
      trueCurves: undefined,
    };
    const parameters = trueCurves &&
      marks[1].sources.flatMap((source) =>
        typeof source === "number"
          ? [...trueCurves.parameters.subarray(2 * source, 2 * source + 2)]
          : source.parameters!
      );
    return {
      ...original.order === 1 ? linear : this.#raise(linear, cells.sources),
      trueCurves: trueCurves && { ...trueCurves, parameters: Float64Array.from(parameters!) },
    };
  }

  #star(vertex: number): Set<Element> {
    const known = this.#stars.get(vertex);
    if (known) return known;
    const star = new Set<Element>();
    this.layers.forEach((layer, k) => {
      const { starts, items } = this.#lists[k] ??= layer.kind === "cells"
        ? cellsByNode(this.original)
        : simplicesByNode(layer.nodes, layer.width, nodeCount(this.original));
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) star.add(this.element(layer, items[i]));
    });
    this.#stars.set(vertex, star);
    return star;
  }

  #setBulge(a: number, b: number, bulge: Vector3): void {
    this.#bulges.set(edgeKey(a, b), norm(bulge) > STRAIGHT_EDGE * this.length(a, b) ? bulge : ZERO);
  }

  #place(vertex: number, point: Vector3, bulges: ReadonlyMap<number, Vector3>): void {
    this.#points.set(vertex, point);
    for (const [other, bulge] of bulges) this.#setBulge(vertex, other, bulge);
  }

  #replace(old: readonly Element[], fresh: readonly Element[]): void {
    for (const element of old) {
      for (const vertex of element.vertices) this.#star(vertex).delete(element);
      this.edited.delete(element);
      this.#replaced.add(element);
    }
    for (const element of fresh) {
      for (const vertex of element.vertices) this.#star(vertex).add(element);
      this.edited.add(element);
    }
  }

  /** A layer's simplices by their vertices. Each is an edited element, or has this number in the original. */
  #pack(layer: Layer): { simplices: Simplices; sources: (Element | number)[] } {
    const edited = Map.groupBy(
      [...this.edited].filter((element) => element.layer === layer),
      ({ origin }) => origin,
    );
    const sources: (Element | number)[] = [];
    for (let origin = 0; origin < layer.zones.length; origin++) {
      const children = edited.get(origin);
      if (!children) sources.push(origin);
      else for (const child of children) sources.push(child);
    }
    const width = layer.dimension + 1;
    const nodes = new Int32Array(width * sources.length);
    const zones = new Int32Array(sources.length);
    sources.forEach((source, i) => {
      zones[i] = typeof source === "number" ? layer.zones[source] : source.zone;
      for (let k = 0; k < width; k++) {
        nodes[width * i + k] = typeof source === "number"
          ? layer.nodes[layer.width * source + k]
          : source.vertices[k];
      }
    });
    return { simplices: { width, nodes, zones, names: layer.names }, sources };
  }

  /** Adds the mid-side nodes: as they were in the cells that are unchanged, and by their bulges in the others. */
  #raise(linear: Mesh, sources: readonly (Element | number)[]): Mesh {
    const { mesh } = raiseOrder(linear);
    const { dimension: d, points, cells: { nodes, width } } = mesh;
    const { points: oldPoints, cells: { nodes: oldNodes } } = this.original;
    const edited: number[] = [];
    sources.forEach((source, cell) => {
      if (typeof source === "number") {
        for (let k = d + 1; k < width; k++) {
          for (let i = 0; i < d; i++) {
            points[d * nodes[cell * width + k] + i] = oldPoints[d * oldNodes[source * width + k] + i];
          }
        }
        return;
      }
      edited.push(cell);
      edgesOf(source).forEach(([a, b], e) => {
        const middle = plus(between(this.point(a), this.point(b), 0.5), this.bulge(a, b));
        points.set(middle.slice(0, d), d * nodes[cell * width + d + 1 + e]);
      });
    });
    mendCurvedCells(mesh, edited);
    return mesh;
  }
}

/** The true curve's parameter at the share `t` of a marked edge, counted from its vertex `from`. */
function parameterAlong({ vertices, parameters }: Element, from: number, t: number): number {
  const [start, end] = vertices[0] === from ? parameters! : parameters!.toReversed();
  return start + t * (end - start);
}
