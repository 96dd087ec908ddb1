// A stiffness matrix, a row at a time, so that no two threads write to one place.
//
// Each thread has 2 · `matrix.rows` integers of `lists`, and ROOM doubles of `scratch`.
import { scaleAdd } from "./block";
import { at, get, put, thread } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Doubles, Groups, Ints, Matrix, StraightCells } from "./types";

const ROOM = 32;

/** Coordinate `axis` of the edge from a cell's first vertex to vertex `to`. */
function edge(points: usize, d: i32, vertices: usize, to: i32, axis: i32): f64 {
  return get<f64>(points, d * get<i32>(vertices, to) + axis) -
    get<f64>(points, d * get<i32>(vertices, 0) + axis);
}

/** Writes the adjugate of the cell's Jacobian, row p being det · ∇ξₚ, and gives the determinant. */
function adjugate(points: usize, d: i32, vertices: usize, out: usize): f64 {
  if (d === 2) {
    put<f64>(out, 0, inline.always(edge(points, d, vertices, 2, 1)));
    put<f64>(out, 1, -inline.always(edge(points, d, vertices, 2, 0)));
    put<f64>(out, 2, -inline.always(edge(points, d, vertices, 1, 1)));
    put<f64>(out, 3, inline.always(edge(points, d, vertices, 1, 0)));
    return get<f64>(out, 0) * get<f64>(out, 3) - get<f64>(out, 1) * get<f64>(out, 2);
  }
  const edges = at<f64>(out, 9);
  for (let p = 0; p < 3; p++) {
    for (let i = 0; i < 3; i++) {
      put<f64>(edges, 3 * p + i, inline.always(edge(points, d, vertices, p + 1, i)));
    }
  }
  for (let p = 0; p < 3; p++) {
    const u = at<f64>(edges, (p + 1) % 3 * 3);
    const v = at<f64>(edges, (p + 2) % 3 * 3);
    put<f64>(out, 3 * p, get<f64>(u, 1) * get<f64>(v, 2) - get<f64>(u, 2) * get<f64>(v, 1));
    put<f64>(out, 3 * p + 1, get<f64>(u, 2) * get<f64>(v, 0) - get<f64>(u, 0) * get<f64>(v, 2));
    put<f64>(out, 3 * p + 2, get<f64>(u, 0) * get<f64>(v, 1) - get<f64>(u, 1) * get<f64>(v, 0));
  }
  return inline.always(along(edges, 0, 1, d, get<f64>(out, 0), get<f64>(out, 1), get<f64>(out, 2)));
}

/** The `d` entries of `m` from `first` on, `step` apart, times (x, y, z). */
function along(m: usize, first: i32, step: i32, d: i32, x: f64, y: f64, z: f64): f64 {
  const sum = get<f64>(m, first) * x + get<f64>(m, first + step) * y;
  return d === 3 ? sum + get<f64>(m, first + 2 * step) * z : sum;
}

/** block += Σₖₗ (scale · Aᵀ M A)ₖₗ Cₖₗ, for the adjugate A, the reference integrals M and the law C. */
function addBlock(d: i32, n: i32, block: usize, scale: f64, a: usize, m: usize, law: usize): void {
  for (let k = 0; k < d; k++) {
    const x = scale * get<f64>(a, k);
    const y = scale * get<f64>(a, d + k);
    const z = d === 3 ? scale * get<f64>(a, 6 + k) : 0;
    const u = inline.always(along(m, 0, d, d, x, y, z));
    const v = inline.always(along(m, 1, d, d, x, y, z));
    const w = d === 3 ? inline.always(along(m, 2, d, d, x, y, z)) : 0;
    for (let l = 0; l < d; l++, law += 8 * n * n) {
      inline.always(scaleAdd(block, law, inline.always(along(a, l, d, d, u, v, w)), n * n));
    }
  }
}

// deno-fmt-ignore
function addRows(
  d: i32, n: i32, begin: i32, end: i32, cells: Groups, body: StraightCells, places: usize, scratch: usize,
  matrix: Matrix,
): void {
  const width = cells.width;
  const items = cells.items;
  const rows = cells.rows;
  const values = matrix.values;
  const indices = matrix.indices;
  const points = body.points;
  const nodes = body.nodes;
  for (let row = begin; row < end; row++) {
    for (let k = get<i32>(matrix.starts, row), last = get<i32>(matrix.starts, row + 1); k < last; k++) {
      put<i32>(places, get<i32>(indices, k), k);
    }
    for (let k = get<i32>(cells.starts, row), last = get<i32>(cells.starts, row + 1); k < last; k++) {
      const cell = get<i32>(items, k) / width;
      const material = get<i32>(body.materials, cell);
      if (material < 0) continue;
      const first = cell * width;
      const scale = 1 / inline.always(adjugate(points, d, at<i32>(nodes, first), scratch));
      const law = at<f64>(body.laws, material * d * d * n * n);
      let integrals = at<f64>(body.reference, (get<i32>(items, k) - first) * width * d * d);
      for (let b = 0; b < width; b++, integrals += 8 * d * d) {
        const block = at<f64>(values, get<i32>(places, get<i32>(rows, first + b)) * n * n);
        inline.always(addBlock(d, n, block, scale, scratch, integrals, law));
      }
    }
  }
}

/** Adds the stiffness of the straight cells to a matrix that has their pattern. */
// deno-fmt-ignore
export function assembleRows(
  begin: i32, end: i32, cells: Groups, body: StraightCells, lists: Ints, scratch: Doubles, matrix: Matrix,
): void {
  const places = at<i32>(lists, thread * 2 * matrix.rows);
  const room = at<f64>(scratch, thread * ROOM);
  switch (10 * body.dimension + matrix.height) {
    case 21: return inline.always(addRows(2, 1, begin, end, cells, body, places, room, matrix));
    case 22: return inline.always(addRows(2, 2, begin, end, cells, body, places, room, matrix));
    case 31: return inline.always(addRows(3, 1, begin, end, cells, body, places, room, matrix));
    case 33: return inline.always(addRows(3, 3, begin, end, cells, body, places, room, matrix));
    default: unreachable();
  }
}
