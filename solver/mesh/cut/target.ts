/** One region while the mesh is cut for it: which elements count, and which of them are still ragged. */
import { contains, type Region, type RegionUse } from "../../geometry/region.ts";
import { edgeKey } from "../topology.ts";
import { type Border, bordersOf } from "./border.ts";
import { containsVertex, coveredShare, isRagged, type Placement, selects } from "./coverage.ts";
import { edgesOf, type EditableMesh, type Element, type Layer, type VertexPair } from "./editable.ts";
import { straightMeasure } from "./simplex.ts";
import { findSuspects } from "./suspects.ts";
import { vectorAt } from "./vector.ts";
import { describes } from "./walls.ts";

/** A border within this share of an element of a face, a line or a vertex was drawn to take just that in. */
const MARGIN = 0.05;

/** For each layer that a region selects from, whether each zone counts. */
function countingZones(mesh: EditableMesh, { names }: Region, use: RegionUse): Map<Layer, boolean[]> {
  const facetDimension = mesh.original.dimension - 1;
  const layers = mesh.layers.filter(({ kind, dimension }) => {
    if (kind === "marks" && !names || dimension === 0) return false;
    return use === "nodes" || (use === "cells" ? kind === "cells" : dimension === facetDimension);
  });
  return new Map(layers.map((layer) => [
    layer,
    layer.names.map((zoneNames) => !names || zoneNames.some((name) => names.includes(name))),
  ]));
}

export class Target implements Placement {
  readonly countsLines: boolean;
  readonly margins: { border: Border; innerSign: number }[] = [];
  #borders: readonly Border[];
  readonly #zones: ReadonlyMap<Layer, readonly boolean[]>;
  readonly #suspects: readonly Element[];
  #verdicts = new WeakMap<Element, boolean>();

  constructor(
    readonly mesh: EditableMesh,
    readonly region: Region,
    readonly use: RegionUse,
    readonly slack: number,
  ) {
    this.countsLines = use === "nodes";
    this.#borders = bordersOf(mesh, region, slack);
    this.#zones = countingZones(mesh, region, use);
    this.#suspects = this.#borders.length > 0 ? findSuspects(this, this.#zones) : [];
  }

  get borders(): readonly Border[] {
    return this.#borders;
  }

  #counts({ layer, zone }: Element): boolean {
    return this.#zones.get(layer)?.[zone] ?? false;
  }

  #selects(element: Element): boolean {
    return this.#counts(element) && selects(this, element.vertices.map((vertex) => this.mesh.point(vertex)));
  }

  ragged(): Element[] {
    if (this.#borders.length === 0) return [];
    return [...this.#suspects, ...this.mesh.edited].filter((element) => {
      if (!this.#counts(element) || !this.mesh.isCurrent(element)) return false;
      if (!this.#verdicts.has(element)) this.#verdicts.set(element, isRagged(this, element));
      return this.#verdicts.get(element);
    });
  }

  /** The edges of ragged elements that cross a border. */
  crossingEdges(border: Border): VertexPair[] {
    const edges = this.ragged().flatMap(edgesOf).filter((edge) => border.separates(edge));
    return [...new Map(edges.map((edge) => [edgeKey(...edge), edge])).values()];
  }

  /**
   * Leaves a border out if it is only a margin, as "x >= 199.9" is for a face at x = 200, or "hypot(x, y) <= 5.01"
   * for a bore of radius 5. To follow it would put the condition on thin strips of the faces next to that one.
   */
  dropIfMargin(border: Border): boolean {
    if (!this.#isMargin(border)) return false;
    const inner = this.crossingEdges(border).flat().find((vertex) => containsVertex(this, vertex))!;
    this.#borders = this.#borders.filter((other) => other !== border);
    this.margins.push({ border, innerSign: Math.sign(border.value(inner)) });
    this.#verdicts = new WeakMap();
    return true;
  }

  #isMargin(border: Border): boolean {
    const { mesh, use } = this;
    const edges = this.crossingEdges(border);
    const reach = MARGIN * edges.reduce((sum, edge) => sum + mesh.length(...edge), 0) / edges.length;
    const isInside = (vertex: number): boolean => containsVertex(this, vertex);
    const isNear = (vertex: number): boolean => border.distance(vertex) <= reach;
    const caught = [...new Set(edges.flat())].filter(isInside);
    if (caught.length === 0 || !caught.every(isNear)) return false;
    const passesBetweenVertices = ([a, b]: VertexPair): boolean =>
      !isInside(a) && !isInside(b) && !isNear(a) && !isNear(b) &&
      contains(this.region, mesh.along(a, b, border.crossing(a, b)), this.slack);
    if (edges.some(passesBetweenVertices)) return false;
    const zonesAt = (vertex: number): Set<number> =>
      new Set([...mesh.star(vertex)].filter(({ layer }) => layer.kind === "cells").map(({ zone }) => zone));
    const isThin = caught.every((vertex) => [...mesh.neighbours(vertex)].filter(isInside).every(isNear));
    if (!isThin && !caught.every((vertex) => zonesAt(vertex).size > 1)) return false;
    if (use === "nodes" || use === "facets or vertex" && caught.length === 1) return true;
    // A thin region that has no face along the border is a narrow strip or layer, and is meant as one.
    const isMeant = (element: Element): boolean =>
      this.#selects(element) && (!isThin || use !== "cells" && describes(border, element));
    return caught.some((vertex) => mesh.star(vertex).values().some(isMeant));
  }

  /** The share of the region's area or volume by which the selected elements differ from it. */
  shareOff(): number {
    const { mesh } = this;
    const ragged = this.ragged();
    // A region that has volume is measured by its volume alone.
    for (const layer of ragged.length > 0 ? this.#zones.keys() : []) {
      let missed = 0;
      let excess = 0;
      for (const element of ragged.filter((element) => element.layer === layer)) {
        const measure = straightMeasure(mesh.shape(element.vertices).corners);
        const covered = coveredShare(this, element);
        if (this.#selects(element)) excess += measure * (1 - covered);
        else missed += measure * covered;
      }
      if (missed + excess > 0) return (missed + excess) / (this.#selectedMeasure(layer) + missed - excess);
    }
    return 0;
  }

  #selectedMeasure(layer: Layer): number {
    const { mesh } = this;
    const { points, dimension } = mesh.original;
    const edited = [...mesh.edited].filter((element) => element.layer === layer);
    const replaced = new Set(edited.map(({ origin }) => origin));
    let measure = 0;
    for (const element of edited) {
      if (this.#selects(element)) measure += straightMeasure(mesh.shape(element.vertices).corners);
    }
    layer.zones.forEach((zone, i) => {
      if (replaced.has(i) || !this.#zones.get(layer)![zone]) return;
      const vertices = layer.nodes.subarray(i * layer.width, i * layer.width + layer.dimension + 1);
      const corners = Array.from(vertices, (vertex) => vectorAt(points, dimension, vertex));
      if (selects(this, corners)) measure += straightMeasure(corners);
    });
    return measure;
  }
}
