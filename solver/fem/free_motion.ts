/** Finds what the holds leave free to move, before a solver is asked to do the impossible. */
import { extentOf } from "../geometry/bounds.ts";
import { cross, dot, symmetricEigen, tabulate } from "../linear/dense.ts";
import { boundsOf, type Mesh, nodeCount, nodePoint } from "../mesh/mesh.ts";
import { piecesOf } from "../mesh/pieces.ts";
import { cellsByNode } from "../mesh/topology.ts";
import { formatPoint } from "../wording.ts";
import { AXES, type Holds } from "./holds.ts";
import { modeCount, modesAt } from "./rigid_modes.ts";

/** A direction in which a node cannot move. */
export interface Anchor {
  readonly node: number;
  readonly direction: readonly number[];
  /** As for a Hold. */
  readonly doubt?: number;
}

export function anchorsOf(holds: Holds): Anchor[] {
  return [...holds].flatMap(([node, own]) => own.map(({ direction, doubt }) => ({ node, direction, doubt })));
}

/** Combinations of the rigid modes of (point − `centre`) / `scale`. Pure translations come first. */
export interface Freedom {
  readonly centre: readonly number[];
  readonly scale: number;
  readonly motions: readonly (readonly number[])[];
}

/** The rigid motions that no anchor resists, among the first `count` modes. */
export function freedomOf(
  mesh: Mesh,
  unknowns: number,
  anchors: readonly Anchor[],
  count = modeCount(unknowns),
): Freedom {
  // Lever arms are measured within the supports, so that a narrow clamp on a long beam still counts.
  const points = anchors.map(({ node }) => nodePoint(mesh, node));
  const [low, high] = boundsOf(anchors.length ? { ...mesh, points: Float64Array.from(points.flat()) } : mesh);
  const centre = low.map((x, axis) => (x + high[axis]) / 2), scale = extentOf([low, high]) || 1;
  const gram = tabulate(count, count, () => 0);
  // Doubtful normals may seem to resist a motion by this much. Exact anchors are weighted to stand above that.
  const doubts = anchors.reduce((sum, { doubt = 0 }) => sum + doubt ** 2, 0),
    exact = Math.max(1, 1e6 * doubts);
  const noise = doubts + 1e-14 * exact * (anchors.length + 1);
  anchors.forEach(({ direction, doubt }, k) => {
    const resisted = modesAt(unknowns, points[k].map((x, axis) => (x - centre[axis]) / scale)).map((mode) =>
      dot(mode, direction)
    );
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) gram[i][j] += (doubt ? 1 : exact) * resisted[i] * resisted[j];
    }
  });
  const nullSpace = (size: number): number[][] => {
    const { values, vectors } = symmetricEigen(tabulate(size, size, (i, j) => gram[i][j]));
    return vectors.filter((_, i) => values[i] <= noise).map((vector) => gram.map((_, i) => vector[i] ?? 0));
  };
  const slides = nullSpace(Math.min(count, unknowns));
  for (const slide of slides) {
    gram.forEach((row, i) => row.forEach((_, j) => row[j] += (1 + 2 * noise) * slide[i] * slide[j]));
  }
  return { centre, scale, motions: [...slides, ...nullSpace(count)] };
}

/** A piece of the mesh that can move. */
export interface LoosePiece {
  readonly freedom: Freedom;
  /** One of its nodes, unless it is the whole mesh. */
  readonly node?: number;
}

/**
 * The first piece that is not held, if there is one. A held piece anchors the nodes that it shares with
 * others, and those that `links` joins it to.
 */
export function findLoosePiece(
  mesh: Mesh,
  unknowns: number,
  anchors: readonly Anchor[],
  { links = [], modes }: { links?: readonly (readonly [number, number])[]; modes?: number } = {},
): LoosePiece | undefined {
  const { labels, count } = piecesOf(mesh), { starts, items } = cellsByNode(mesh);
  const piecesAt = (node: number): number[] =>
    count === 1
      ? [0]
      : [...new Set(items.subarray(starts[node], starts[node + 1]).map((cell) => labels[cell]))];
  const own: Anchor[][] = Array.from({ length: count }, () => []);
  for (const anchor of anchors) for (const piece of piecesAt(anchor.node)) own[piece].push(anchor);

  const joints: number[][] = Array.from({ length: count }, () => []);
  for (let node = 0; count > 1 && node < nodeCount(mesh); node++) {
    const pieces = piecesAt(node);
    if (pieces.length > 1) { for (const piece of pieces) joints[piece].push(node); }
  }
  for (const [a, b] of links) {
    for (const piece of piecesAt(a)) joints[piece].push(b);
    for (const piece of piecesAt(b)) joints[piece].push(a);
  }

  const loose = new Map<number, Freedom>(), held = new Set<number>(), waiting = new Set(own.keys());
  for (const piece of waiting) {
    waiting.delete(piece);
    const freedom = freedomOf(mesh, unknowns, own[piece], modes);
    loose.set(piece, freedom);
    if (freedom.motions.length > 0) continue;
    loose.delete(piece);
    held.add(piece);
    for (const node of joints[piece]) {
      for (const other of piecesAt(node).filter((other) => !held.has(other))) {
        own[other].push(...AXES[unknowns].map((direction) => ({ node, direction })));
        waiting.add(other);
      }
    }
  }
  for (const [piece, freedom] of loose) {
    return {
      freedom,
      node: count > 1 ? mesh.cells.nodes[labels.indexOf(piece) * mesh.cells.width] : undefined,
    };
  }
  return undefined;
}

function directionName(vector: readonly number[]): string {
  const length = Math.hypot(...vector), axis = vector.findIndex((x) => Math.abs(x) > 0.9999 * length);
  return axis >= 0 ? "xyz"[axis] : formatPoint(vector.map((x) => Math.round(1e3 * x / length) / 1e3));
}

/** Such as "slide along y and rotate about (0, -50)". */
export function describeFreedom({ centre, scale, motions }: Freedom, dimension: number): string {
  const slides = motions.filter((motion) => Math.hypot(...motion.slice(dimension)) < 1e-6).length;
  const phrases = motions.map((motion, index) => {
    const shift = motion.slice(0, dimension), spin = dimension === 2 ? [0, 0, motion[2]] : motion.slice(3);
    if (index < slides) return `slide along ${directionName(shift)}`;
    // The point that stays put, or for a screw motion, the axis. It is rounded to the supports' own size.
    const arm = cross(spin, shift).map((x) => Math.round(1e3 * x / dot(spin, spin)) / 1e3);
    const pivot = formatPoint(centre.map((x, axis) => x + scale * arm[axis]), 4);
    if (dimension === 2) return slides === 2 ? "rotate" : `rotate about ${pivot}`;
    return `rotate about ${directionName(spin)}${slides === 3 ? "" : ` through ${pivot}`}`;
  });
  return [phrases.slice(0, -1).join(", "), phrases.at(-1)].filter(Boolean).join(" and ");
}
