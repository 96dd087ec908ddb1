/** Adds a form's entries to a matrix on a space, straight into block CSR. */
import { type BlockMatrix, blockOffset } from "../host/block_matrix.ts";
import { CellMap } from "../mesh/cell_map.ts";
import { cellCount } from "../mesh/mesh.ts";
import { type Body, materialCount } from "./body.ts";
import { Element, quadraturePoints } from "./element.ts";
import type { Form, ValueForm } from "./forms.ts";
import { relaxDilatation } from "./mean_dilatation.ts";
import type { Space } from "./space.ts";

/** The doubles of scratch that kernels/assembly.ts takes for each thread. */
const KERNEL_ROOM = 32;
/** The material of a cell that the kernel is to pass over. */
const SKIPPED = -1;

/** A law as a short list: entry `places[n]` of a block takes `factors[n]` times product `products[n]`. */
interface Contraction {
  readonly places: number[];
  readonly products: number[];
  readonly factors: number[];
}

function contractionOf(body: Body, material: number): Contraction {
  const { kinematics: { unknowns, components, terms }, moduli } = body;
  const law: Contraction = { places: [], products: [], factors: [] };
  for (const [s, i, k] of terms) {
    for (const [t, j, l] of terms) {
      const factor = moduli[(material * components + s) * components + t];
      if (factor === 0) continue;
      law.places.push(j * unknowns + i);
      law.products.push(3 * k + l);
      law.factors.push(factor);
    }
  }
  return law;
}

/** Writes ∫ ∇Nₐ ⊗ ∇N_b over a cell into `integrals`: nine entries for each b ≤ a. */
function integrateGradients(element: Element, cell: number, integrals: Float64Array): void {
  const g = element.gradients;
  integrals.fill(0);
  for (const point of element.enter(cell)) {
    element.visit(point);
    for (let a = 0, at = 0; a < g.length; a += 3) {
      const x = element.volume * g[a];
      const y = element.volume * g[a + 1];
      const z = element.volume * g[a + 2];
      for (let b = 0; b <= a; b += 3, at += 9) {
        for (let l = 0; l < 3; l++) {
          integrals[at + l] += x * g[b + l];
          integrals[at + 3 + l] += y * g[b + l];
          integrals[at + 6 + l] += z * g[b + l];
        }
      }
    }
  }
}

/** Adds the matrices of `cells`, by quadrature: block (a, b) is the law contracted with ∫ ∇Nₐ ⊗ ∇N_b. */
export function addCells(
  matrix: BlockMatrix,
  body: Body,
  cellRows: Int32Array,
  cells: Iterable<number>,
): void {
  const { mesh, materials } = body;
  const { width } = mesh.cells;
  const { values, height: n } = matrix;
  const element = new Element(mesh, body.section);
  const integrals = new Float64Array(9 * width * (width + 1) / 2);
  const block = new Float64Array(n * n);
  let material = 0;
  let law = contractionOf(body, material);
  for (const cell of cells) {
    if (materials[cell] !== material) {
      material = materials[cell];
      law = contractionOf(body, material);
    }
    integrateGradients(element, cell, integrals);
    const { places, products, factors } = law;
    for (let a = 0, at = 0; a < width; a++) {
      for (let b = 0; b <= a; b++, at += 9) {
        for (let e = 0; e < block.length; e++) block[e] = 0;
        for (let t = 0; t < places.length; t++) block[places[t]] += factors[t] * integrals[at + products[t]];
        const row = cellRows[cell * width + a];
        const column = cellRows[cell * width + b];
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
  const d = body.mesh.dimension;
  const blockSize = body.kinematics.unknowns ** 2;
  const blocks = new Float64Array(materialCount(body) * d * d * blockSize);
  for (let material = 0; material < materialCount(body); material++) {
    const { places, products, factors } = contractionOf(body, material);
    factors.forEach((factor, t) => {
      const block = (material * d + Math.floor(products[t] / 3)) * d + products[t] % 3;
      blocks[block * blockSize + places[t]] += factor;
    });
  }
  return blocks;
}

/** ∫ ∂ₚNₐ ∂_qN_b over the reference cell, times the thickness. */
function referenceIntegrals(
  { mesh: { dimension: d, order, cells: { width } }, section }: Body,
): Float64Array {
  const points = quadraturePoints(d, order, 2 * order - 2);
  const size = section.thickness / (d === 2 ? 2 : 6);
  return Float64Array.from({ length: (width * d) ** 2 }, (_, i) => {
    const pair = Math.floor(i / (d * d));
    const first = Math.floor(pair / width) * d + Math.floor(i / d) % d;
    const second = pair % width * d + i % d;
    return points.reduce(
      (sum, { weight, gradients }) => sum + size * weight * gradients[first] * gradients[second],
      0,
    );
  });
}

/** The cells whose Jacobian or radius varies, which the kernel for straight cells cannot take. */
function cellsForQuadrature({ mesh, section }: Body): number[] {
  if (mesh.order === 1 && !section.axisymmetric) return [];
  const map = new CellMap(mesh);
  const cells: number[] = [];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    map.enter(cell);
    if (map.curved || section.axisymmetric) cells.push(cell);
  }
  return cells;
}

function addGradients(matrix: BlockMatrix, space: Space, body: Body): void {
  const { workspace, mesh, incidence: { cells, lookUps } } = space;
  using _ = workspace.scope();
  const curved = cellsForQuadrature(body);
  const materials = workspace.copy(Int32Array, body.materials);
  for (const cell of curved) materials[cell] = SKIPPED;
  const straight = {
    dimension: mesh.dimension,
    nodes: workspace.copy(Int32Array, mesh.cells.nodes),
    points: workspace.copy(Float64Array, mesh.points),
    materials,
    laws: workspace.copy(Float64Array, lawBlocks(body)),
    reference: workspace.copy(Float64Array, referenceIntegrals(body)),
  };
  const scratch = workspace.allocate(Float64Array, KERNEL_ROOM * workspace.threads);
  workspace.run("assembleRows", matrix.rows, { cells, body: straight, lists: lookUps, scratch, matrix });
  addCells(matrix, body, cells.rows, curved);
  if (body.meanDilatation) relaxDilatation(matrix, body, body.meanDilatation, cells.rows);
}

function addValues(matrix: BlockMatrix, { numbering: { rows }, unknowns }: Space, form: ValueForm): void {
  for (const { nodes, matrix: entries } of form.elements) {
    entries.forEach((entry, e) => {
      const block = blockOffset(
        matrix,
        rows[nodes[Math.floor(e / nodes.length)]],
        rows[nodes[e % nodes.length]],
      );
      for (let i = 0; i < unknowns; i++) matrix.values[block + i * (unknowns + 1)] += entry;
    });
  }
}

/** Adds the form to `matrix`, which is a matrix of this space, and gives that. */
export function assemble(space: Space, form: Form, matrix: BlockMatrix = space.zeroMatrix()): BlockMatrix {
  if (form.kind === "gradients") addGradients(matrix, space, form.body);
  else addValues(matrix, space, form);
  return matrix;
}
