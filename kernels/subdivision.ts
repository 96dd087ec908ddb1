// Cuts every triangle into four like it. The edges are numbered from those of the coarse mesh, with no search:
// edge e gives edges 2e and 2e + 1, and after all of those come three inner edges for each cell.
import { at, get, put } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Doubles, Ints } from "./types";

/** Triangles of 3 nodes; or of 6, with node `vertices` + e in the middle of edge e. */
@unmanaged
export class Triangles {
  width: i32;
  nodes: Ints;
  zones: Ints;
  vertices: i32;
  /** The two vertices of each edge, the lower first. Triangles of 3 nodes have no edges. */
  edges: i32;
  ends: Ints;
}

/** The middle of the half, at `vertex`, of the coarse edge whose middle is `middle`. */
function middleOfHalf(coarse: Triangles, fine: Triangles, middle: i32, vertex: i32): i32 {
  const edge = middle - coarse.vertices;
  return fine.vertices + 2 * edge + <i32> (get<i32>(coarse.ends, 2 * edge) !== vertex);
}

/** Child k lies at vertex k of its parent, and has that as its own vertex k. The fourth lies between them. */
export function quarterCells(begin: i32, end: i32, coarse: Triangles, fine: Triangles): void {
  const width = fine.width;
  for (let cell = begin; cell < end; cell++) {
    const parent = at<i32>(coarse.nodes, 6 * cell);
    const centre = at<i32>(fine.nodes, (4 * cell + 3) * width);
    v128.store(at<i32>(fine.zones, 4 * cell), i32x4.splat(get<i32>(coarse.zones, cell)));
    for (let k = 0; k < 3; k++) {
      const next = k === 2 ? 0 : k + 1;
      const previous = 3 - k - next;
      const vertex = get<i32>(parent, k);
      const ahead = get<i32>(parent, 3 + k);
      const behind = get<i32>(parent, 3 + previous);
      const child = at<i32>(fine.nodes, (4 * cell + k) * width);
      put<i32>(child, k, vertex);
      put<i32>(child, next, ahead);
      put<i32>(child, previous, behind);
      put<i32>(centre, k, ahead);
      if (width === 3) continue;
      const inner = 2 * coarse.edges + 3 * cell + k;
      put<i32>(fine.ends, 2 * inner, min(ahead, behind));
      put<i32>(fine.ends, 2 * inner + 1, max(ahead, behind));
      put<i32>(child, 3 + k, middleOfHalf(coarse, fine, ahead, vertex));
      put<i32>(child, 3 + next, fine.vertices + inner);
      put<i32>(child, 3 + previous, middleOfHalf(coarse, fine, behind, vertex));
      put<i32>(centre, 3 + previous, fine.vertices + inner);
    }
  }
}

/** Gives the halves of the coarse edges their ends, and each edge of `fine` its middle. */
export function placeMiddles(
  begin: i32,
  end: i32,
  coarse: Triangles,
  fine: Triangles,
  points: Doubles,
): void {
  for (let edge = begin; edge < end; edge++) {
    if (edge < 2 * coarse.edges) {
      put<i32>(fine.ends, 2 * edge, get<i32>(coarse.ends, edge));
      put<i32>(fine.ends, 2 * edge + 1, coarse.vertices + (edge >> 1));
    }
    const from = v128.load(at<f64>(points, 2 * get<i32>(fine.ends, 2 * edge)));
    const to = v128.load(at<f64>(points, 2 * get<i32>(fine.ends, 2 * edge + 1)));
    v128.store(at<f64>(points, 2 * (fine.vertices + edge)), f64x2.mul(f64x2.add(from, to), f64x2.splat(0.5)));
  }
}
