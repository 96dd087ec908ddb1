/** How large a model may be, so that one which cannot fit is refused before the work starts. */
import type { BackendChoice } from "../backend/choice.ts";
import { refusal } from "../errors.ts";
import { counted } from "../wording.ts";

export interface ElementKind {
  readonly dimension: 2 | 3;
  readonly order: 1 | 2;
  /** Whether the unknown is a vector, rather than one number. */
  readonly vector: boolean;
}

/** What fits in the 4 GiB that the kernels can address, by dimension and order. Rows grow with both. */
const MOST_UNKNOWNS = {
  vector: { 2: [10.5e6, 7e6], 3: [2.5e6, 2e6] },
  scalar: { 2: [10.5e6, 10.5e6], 3: [5e6, 5e6] },
};
/** The same where PETSc has the matrix. What fills the 4 GiB then is recovery, which goes by the cells. */
const MOST_STREAMED_UNKNOWNS = {
  vector: { 2: [16e6, 25e6], 3: [6e6, 16e6] },
  scalar: { 2: [15e6, 20e6], 3: [5e6, 9e6] },
};
/** What PETSc's multigrid and our own process take together: for each unknown, and for each entry of its row. */
const STREAMED_UNKNOWN_BYTES = 600;
const STREAMED_ENTRY_BYTES = 25;
/** In a large mesh, by dimension and order. */
const NODES_PER_CELL = { 2: [0.5, 2], 3: [0.18, 1.4] };
/** In the matrix, also of a thin part. */
const LEAST_BLOCKS_PER_ROW = { 2: [7, 11], 3: [11, 23] };
/** An entry is kept in f64. Its column and its share of the coarser levels come on top. */
const ENTRY_BYTES = 11;
/** The solver's vectors, and the prolongator, for each unknown. */
const VECTOR_BYTES = 96;
/** The whole program needs about this many times the kernels' memory. */
const PEAK_BYTES = 2.5 * 2 ** 32;
/** A load case's results take up to this much for each unknown, and those of all may take this share of the memory. */
const CASE_BYTES = 250;
const CASES_SHARE = 0.5;

/** The most unknowns times load cases for a machine with this much memory. */
export function mostCaseUnknowns(memoryBytes: number): number {
  return CASES_SHARE * memoryBytes / CASE_BYTES;
}

/** What a model has to fit in. */
export interface Room {
  /** The machine's. */
  readonly memoryBytes: number;
  readonly backend?: BackendChoice;
  /** Whether PETSc's ranks may be on other machines. */
  readonly hasLauncher?: boolean;
}

function leastEntriesPerRow({ dimension, order, vector }: ElementKind): number {
  return LEAST_BLOCKS_PER_ROW[dimension][order - 1] * (vector ? dimension : 1);
}

export function mostUnknowns(kind: ElementKind, { memoryBytes, backend, hasLauncher }: Room): number {
  const table = backend === "petsc" ? MOST_STREAMED_UNKNOWNS : MOST_UNKNOWNS;
  const addressed = table[kind.vector ? "vector" : "scalar"][kind.dimension][kind.order - 1];
  const most = Math.floor(addressed * Math.min(1, memoryBytes / PEAK_BYTES));
  if (backend !== "petsc" || hasLauncher) return most;
  const bytes = STREAMED_UNKNOWN_BYTES + STREAMED_ENTRY_BYTES * leastEntriesPerRow(kind);
  return Math.min(most, Number((memoryBytes / bytes).toPrecision(2)));
}

/** Refuses more load cases than there is room to keep the results of. */
export function checkCaseCount(cases: number, unknowns: number, memoryBytes: number): void {
  const most = Math.max(1, Math.floor(mostCaseUnknowns(memoryBytes) / unknowns));
  if (cases <= most) return;
  throw refusal(
    ["load_cases"],
    `there are ${
      counted(cases, "case")
    }, and on this mesh this machine has room for the results of ${most}. ` +
      "Share them among several models, or use a coarser mesh.",
  );
}

/** The number of cells that fill an area or a volume with edges of length `size`. */
export function cellsToFill(dimension: number, measure: number, size: number): number {
  return measure / (dimension === 2 ? Math.sqrt(3) / 4 * size ** 2 : size ** 3 / 4.5);
}

export function unknownsOfCells({ dimension, order, vector }: ElementKind, cells: number): number {
  return cells * NODES_PER_CELL[dimension][order - 1] * (vector ? dimension : 1);
}

/** The memory that the matrix and the solver's vectors are sure to take. */
export function leastBytes(kind: ElementKind, unknowns: number, backend?: BackendChoice): number {
  return backend === "petsc" ? 0 : unknowns * (ENTRY_BYTES * leastEntriesPerRow(kind) + VECTOR_BYTES);
}

/** What the next larger set-up takes: PETSc on this machine, or else on others. */
function wayOutOf(kind: ElementKind, unknowns: number, room: Room): string {
  const [here, anywhere] = [false, true].map((hasLauncher) =>
    mostUnknowns(kind, { ...room, backend: "petsc", hasLauncher })
  );
  if (anywhere <= mostUnknowns(kind, room)) return "";
  const [how, most] = unknowns <= here || here === anywhere
    ? ["", here]
    : [" and a --launcher for other machines", anywhere];
  return ` With --backend petsc${how}, a static model may have ${counted(most, "unknown")}.`;
}

export interface Excess {
  /** A sentence without its subject: "gives about … unknowns, and the limit is …". */
  readonly text: string;
  /** By how much the element size must grow. */
  readonly factor: number;
  /** A sentence, behind a blank, on the backend that takes more. It is empty if there is none. */
  readonly wayOut: string;
}

/** By how much so many cells are too many, if they are. */
export function excessOf(kind: ElementKind, cells: number, room: Room): Excess | undefined {
  const unknowns = unknownsOfCells(kind, cells);
  const most = mostUnknowns(kind, room);
  if (unknowns <= most) return undefined;
  const count = unknowns < 1e15
    ? counted(Number(unknowns.toPrecision(3)), "unknown")
    : `${unknowns.toExponential(1)} unknowns`;
  const where = most < mostUnknowns(kind, { ...room, memoryBytes: Infinity }) ? " on this machine" : "";
  return {
    text: `gives about ${count}, and the limit for this kind of model${where} is ${
      counted(most, "unknown")
    }.`,
    factor: (unknowns / most) ** (1 / kind.dimension),
    wayOut: wayOutOf(kind, unknowns, room),
  };
}
