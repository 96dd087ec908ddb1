/** Laplacian smoothing that never lowers the smallest angle around a node. */
import { simplicesByNode } from "../mesh/topology.ts";
import { nextSide, previousSide, type Triangulation } from "./triangulation.ts";

const SWEEPS = 4;
/** A move of under 1% of a side is not worth its check. */
const LEAST_SQUARED_MOVE = 1e-4;

/** Moves inner nodes towards the centre of their neighbours. */
export function smoothNodes(mesh: Triangulation): void {
  const { points, corners, nodeCount } = mesh;
  const { starts, items: sides } = simplicesByNode(corners.subarray(0, 3 * mesh.triangleCount), 1, nodeCount);
  const fixed = new Uint8Array(nodeCount);
  for (const { from, to } of mesh.segments) fixed[from] = fixed[to] = 1;

  /** The squared sine of the smallest angle around a node if it stood at (x, y); negative if a cell flips. */
  const quality = (node: number, x: number, y: number): number => {
    let least = 1;
    for (let i = starts[node]; i < starts[node + 1]; i++) {
      const b = 2 * corners[nextSide(sides[i])];
      const c = 2 * corners[previousSide(sides[i])];
      const ux = points[b] - x;
      const uy = points[b + 1] - y;
      const vx = points[c] - x;
      const vy = points[c + 1] - y;
      const u = ux * ux + uy * uy;
      const v = vx * vx + vy * vy;
      const w = (ux - vx) ** 2 + (uy - vy) ** 2;
      const cross = ux * vy - uy * vx;
      least = Math.min(least, cross * Math.abs(cross) / Math.max(u * v, v * w, w * u));
    }
    return least;
  };

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let node = 0; node < nodeCount; node++) {
      if (fixed[node]) continue;
      const x = points[2 * node];
      const y = points[2 * node + 1];
      const count = starts[node + 1] - starts[node];
      let dx = 0;
      let dy = 0;
      for (let i = starts[node]; i < starts[node + 1]; i++) {
        const neighbour = 2 * corners[nextSide(sides[i])];
        dx += (points[neighbour] - x) / count;
        dy += (points[neighbour + 1] - y) / count;
      }
      if (dx * dx + dy * dy < LEAST_SQUARED_MOVE * mesh.squaredLength(sides[starts[node]])) continue;
      const before = quality(node, x, y);
      for (let share = 1; share > 0.2; share /= 2) {
        if (quality(node, x + share * dx, y + share * dy) <= before) continue;
        points[2 * node] = x + share * dx;
        points[2 * node + 1] = y + share * dy;
        break;
      }
    }
  }
}
