/** The stiffness matrix, straight into block CSR: first its pattern, then its values. */
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, blockOffset, squareBlocks, withRowLengths } from "../host/block_matrix.ts";
import { CellMap } from "../mesh/cell_map.ts";
import { cellCount, type Simplices } from "../mesh/mesh.ts";
import { simplicesByNode } from "../mesh/topology.ts";
import { type Body, materialCount } from "./body.ts";
import { Element, stationsOf } from "./element.ts";
import type { Numbering } from "./numbering.ts";

/** A matrix on a few nodes of a scalar field, beyond its cells': convection, or conduction across a contact. */
export interface Coupling {
  readonly nodes: readonly number[];
  /** Row by row. */
  readonly matrix: Float64Array;
}

/** The doubles of scratch that kernels/assembly.ts takes for each thread. */
const KERNEL_ROOM = 32;

/** The law as a short list: entry `places[n]` of a block takes `factors[n]` times product `products[n]`. */
function contraction({ kinematics: { unknowns, components, terms }, moduli }: Body, material: number): {
  places: number[];
  products: number[];
  factors: number[];
} {
  const places: number[] = [], products: number[] = [], factors: number[] = [];
  for (const [s, i, k] of terms) {
    for (const [t, j, l] of terms) {
      const factor = moduli[(material * components + s) * components + t];
      if (factor === 0) continue;
      places.push(j * unknowns + i);
      products.push(3 * k + l);
      factors.push(factor);
    }
  }
  return { places, products, factors };
}

/** Adds the matrices of `cells`, by quadrature: block (a, b) is the law contracted with ∫ ∇Nₐ ⊗ ∇N_b. */
export function addCells(
  matrix: BlockMatrix,
  body: Body,
  cellRows: Int32Array,
  cells: Iterable<number>,
): void {
  const { mesh, materials } = body, { width } = mesh.cells, n = matrix.height, { values } = matrix;
  const element = new Element(mesh, body.section), g = element.gradients;
  const integrals = new Float64Array(9 * width * (width + 1) / 2), block = new Float64Array(n * n);
  let material = -1, law = contraction(body, 0);
  for (const cell of cells) {
    if (materials[cell] !== material) law = contraction(body, material = materials[cell]);
    integrals.fill(0);
    for (const station of element.enter(cell)) {
      element.visit(station);
      for (let a = 0, at = 0; a < 3 * width; a += 3) {
        const x = element.volume * g[a], y = element.volume * g[a + 1], z = element.volume * g[a + 2];
        for (let b = 0; b <= a; b += 3, at += 9) {
          for (let l = 0; l < 3; l++) {
            integrals[at + l] += x * g[b + l];
            integrals[at + 3 + l] += y * g[b + l];
            integrals[at + 6 + l] += z * g[b + l];
          }
        }
      }
    }
    const { places, products, factors } = law;
    for (let a = 0, at = 0; a < width; a++) {
      for (let b = 0; b <= a; b++, at += 9) {
        for (let e = 0; e < block.length; e++) block[e] = 0;
        for (let t = 0; t < places.length; t++) block[places[t]] += factors[t] * integrals[at + products[t]];
        const row = cellRows[cell * width + a], column = cellRows[cell * width + b];
        const below = blockOffset(matrix, row, column);
        for (let e = 0; e < block.length; e++) values[below + e] += block[e];
        if (a === b) continue;
        const above = blockOffset(matrix, column, row);
        for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) values[above + i * n + j] += block[j * n + i];
      }
    }
  }
}

/** The law of each material as d × d blocks, one for each pair of derivatives. */
function lawBlocks(body: Body): Float64Array {
  const { dimension: d } = body.mesh,
    n = body.kinematics.unknowns,
    count = materialCount(body);
  const blocks = new Float64Array(count * d * d * n * n);
  for (let material = 0; material < count; material++) {
    const { places, products, factors } = contraction(body, material);
    factors.forEach((factor, t) =>
      blocks[((material * d + Math.floor(products[t] / 3)) * d + products[t] % 3) * n * n + places[t]] +=
        factor
    );
  }
  return blocks;
}

/** ∫ ∂ₚNₐ ∂_qN_b over the reference cell, times the thickness. */
function referenceIntegrals(
  { mesh: { dimension: d, order, cells: { width } }, section }: Body,
): Float64Array {
  const stations = stationsOf(d, order, 2 * order - 2), size = section.thickness / (d === 2 ? 2 : 6);
  return Float64Array.from({ length: (width * d) ** 2 }, (_, i) => {
    const pair = Math.floor(i / (d * d)),
      first = Math.floor(pair / width) * d + Math.floor(i / d) % d,
      second = pair % width * d + i % d;
    return stations.reduce(
      (sum, { weight, slopes }) => sum + size * weight * slopes[first] * slopes[second],
      0,
    );
  });
}

/** The cells whose Jacobian or radius varies, which the kernel for straight cells cannot take. */
function cellsForQuadrature({ mesh, section }: Body): number[] {
  const map = new CellMap(mesh), cells: number[] = [];
  for (let cell = 0; (mesh.order === 2 || section.axisymmetric) && cell < cellCount(mesh); cell++) {
    map.enter(cell);
    if (map.curved || section.axisymmetric) cells.push(cell);
  }
  return cells;
}

/** The matrix row at each entry of the cells. A coupling counts as small cells, one for each pair of its nodes. */
function rowsOfCells(
  workspace: Workspace,
  { nodes, width }: Simplices,
  rows: Int32Array,
  couplings: readonly Coupling[],
): Int32Array {
  const pairs = couplings.flatMap(({ nodes }) =>
    nodes.flatMap((a, i) => nodes.slice(i + 1).map((b) => [a, b]))
  );
  const cellRows = workspace.allocate(Int32Array, nodes.length + pairs.length * width);
  for (let i = 0; i < nodes.length; i++) cellRows[i] = rows[nodes[i]];
  pairs.forEach(([a, b], k) =>
    cellRows.subarray(nodes.length + k * width).fill(rows[a], 0, width)[0] = rows[b]
  );
  return cellRows;
}

export function assemble(
  workspace: Workspace,
  body: Body,
  { rows, count }: Numbering,
  couplings: readonly Coupling[] = [],
): BlockMatrix {
  const { mesh } = body, { nodes, width } = mesh.cells, n = body.kinematics.unknowns;
  const lengths = workspace.allocate(Int32Array, count + 1),
    cellRows = rowsOfCells(workspace, mesh.cells, rows, couplings);
  const { starts, items } = simplicesByNode(
    cellRows,
    1,
    count,
    (length) => workspace.zeros(Int32Array, length),
  );
  const lists = workspace.allocate(Int32Array, workspace.threads * 2 * count),
    pattern = { starts, items, cells: cellRows, width, count, lists };
  workspace.run("patternCount", count, { ...pattern, lengths });
  const matrix = withRowLengths(workspace, squareBlocks(n), lengths, count);

  using _ = workspace.scope();
  const materials = workspace.allocate(Int32Array, cellRows.length / width),
    curved = cellsForQuadrature(body);
  materials.fill(-1, cellCount(mesh)).set(body.materials);
  for (const cell of curved) materials[cell] = -1;
  workspace.run("assembleRows", count, {
    ...pattern,
    dimension: mesh.dimension,
    nodes: workspace.copy(Int32Array, nodes),
    points: workspace.copy(Float64Array, mesh.points),
    materials,
    laws: workspace.copy(Float64Array, lawBlocks(body)),
    reference: workspace.copy(Float64Array, referenceIntegrals(body)),
    scratch: workspace.zeros(Float64Array, KERNEL_ROOM * workspace.threads),
    matrix,
  });
  addCells(matrix, body, cellRows, curved);
  workspace.free(cellRows, starts, items, lists);

  for (const { nodes, matrix: own } of couplings) {
    nodes.forEach((a, i) =>
      nodes.forEach((b, j) =>
        matrix.values[blockOffset(matrix, rows[a], rows[b])] += own[i * nodes.length + j]
      )
    );
  }
  return matrix;
}
