/** The magnitude of a recovered stress or flux over the part: its local maxima, and how well each value is known. */
import { Extrapolation } from "../fem/extrapolation.ts";
import { meshNodeOf, type RecoveryNodes } from "../fem/recovery_nodes.ts";
import type { CellStresses } from "../fem/stress.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { resolutionOfPanes, type Surface } from "../mesh/surface.ts";
import { cellsByNode } from "../mesh/topology.ts";
import { type FieldGroup, magnitudeOf } from "../physics/fields.ts";

/**
 * A feature whose roughness is this share of its height is not resolved, and recovery gains nothing on its cells. On a
 * finer quadratic mesh it gains more and more, but is not counted on for more than the second share.
 */
const UNRESOLVED = 0.3;
const RESOLVED_GAIN = 0.5;

/** Its nodes are recovery nodes, so that the two sides of an interface are no neighbours. */
export class Landscape {
  readonly #extrapolation: Extrapolation;

  constructor(
    readonly mesh: Mesh,
    readonly nodes: RecoveryNodes,
    readonly flux: FieldGroup,
    stresses: CellStresses,
    readonly components: readonly Float64Array[],
    readonly heights: Float64Array,
    readonly panes?: { readonly surface: Surface; readonly rippled: ReadonlySet<number> },
  ) {
    this.#extrapolation = new Extrapolation(mesh, stresses);
  }

  cellsAt(node: number): number[] {
    const { starts, items } = cellsByNode(this.mesh);
    const meshNode = meshNodeOf(this.nodes, node);
    const cells = Array.from(items.subarray(starts[meshNode], starts[meshNode + 1]));
    return this.nodes.groups ? cells.filter((cell) => this.nodesOf(cell).includes(node)) : cells;
  }

  nodesOf(cell: number): Int32Array {
    const { width } = this.mesh.cells;
    return this.nodes.index.subarray(cell * width, (cell + 1) * width);
  }

  /** The recovery nodes at a node of the mesh. */
  sidesOf(meshNode: number): number[] {
    if (!this.nodes.groups) return [meshNode];
    const { starts, items } = cellsByNode(this.mesh);
    const { nodes, width } = this.mesh.cells;
    const cells = items.subarray(starts[meshNode], starts[meshNode + 1]);
    return [...new Set(cells.map((cell) => this.nodes.index[nodes.indexOf(meshNode, cell * width)]))];
  }

  /** The nodes that no node of their cells is above, the highest first. */
  localMaxima(): number[] {
    const { heights, nodes: { index }, mesh: { cells: { width } } } = this;
    const isRipple = new Uint8Array(heights.length);
    for (const node of this.panes?.rippled ?? []) isRipple[node] = 1;
    const isOvertopped = isRipple.slice();
    for (let first = 0; first < index.length; first += width) {
      let highest = -1;
      for (let i = first; i < first + width; i++) {
        const node = index[i];
        if (isRipple[node]) continue;
        if (highest < 0) {
          highest = node;
          continue;
        }
        const isHigher = heights[node] > heights[highest] ||
          heights[node] === heights[highest] && node < highest;
        isOvertopped[isHigher ? highest : node] = 1;
        if (isHigher) highest = node;
      }
    }
    const maxima: number[] = [];
    for (let node = 0; node < heights.length; node++) if (!isOvertopped[node]) maxima.push(node);
    return maxima.sort((a, b) => heights[b] - heights[a]);
  }

  /**
   * How far the cells at a node are from the recovered field, as a root mean square of the difference's magnitude: at
   * the node itself, and over all their nodes. It falls with the cells' size, except at a singularity.
   */
  roughnessAt(node: number): { at: number; around: number } {
    const { components } = this;
    const cells = this.cellsAt(node);
    const difference = new Float64Array(components.length);
    let at = 0;
    let around = 0;
    for (const cell of cells) {
      const stresses = this.#extrapolation.atNodesOf(cell);
      const nodes = this.nodesOf(cell);
      for (let a = 0; a < nodes.length; a++) {
        for (let s = 0; s < components.length; s++) {
          difference[s] = stresses[a * components.length + s] - components[s][nodes[a]];
        }
        const square = magnitudeOf(this.flux, difference) ** 2;
        around += square / nodes.length;
        if (nodes[a] === node) at += square;
      }
    }
    return { at: Math.sqrt(at / cells.length), around: Math.sqrt(around / cells.length) };
  }

  /** As `resolutionOfPanes` gives it. */
  panesAt(node: number): number | undefined {
    return this.panes && resolutionOfPanes(this.panes.surface, meshNodeOf(this.nodes, node));
  }

  /** What the error of the height at a node has been found to stay under. */
  errorBoundAt(node: number): number {
    const { at, around } = this.roughnessAt(node);
    // Cells that are finer than the panes of a faceted surface show its true ripple, which recovery averages out.
    const roughness = Math.max(at, around) * Math.min(1, this.panesAt(node) ?? 1) ** 2;
    if (this.mesh.order === 1 || roughness >= UNRESOLVED * this.heights[node]) return roughness;
    return roughness * Math.max(RESOLVED_GAIN, roughness / (UNRESOLVED * this.heights[node]));
  }
}
