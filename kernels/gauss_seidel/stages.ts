// The order of a Gauss-Seidel sweep on several threads.
//
// The rows are cut into pieces of one length, and each row has a stage. A sweep goes through the stages in turn, and
// within one through all pieces at once. Neighbours in different pieces never share a stage, so no thread reads what
// another is writing.
import { get, put } from "../memory";
// deno-lint-ignore verbatim-module-syntax
import { Bytes, Ints, Matrix } from "../types";

/** The rows of one stage. Piece k has `rows[starts[k] … starts[k + 1])`. */
@unmanaged
export class Stage {
  starts: Ints;
  rows: Ints;
}

/** A row comes a stage after its neighbours in earlier pieces. This is one task. */
export function stageRows(_begin: i32, _end: i32, matrix: Matrix, pieceRows: i32, stages: Bytes): void {
  const starts = matrix.starts;
  const indices = matrix.indices;
  for (let row = 0, count = matrix.rows; row < count; row++) {
    const first = row - row % pieceRows;
    let stage = 0;
    for (let k = get<i32>(starts, row), last = get<i32>(starts, row + 1); k < last; k++) {
      const column = get<i32>(indices, k);
      if (column < first) stage = max(stage, <i32> get<u8>(stages, column) + 1);
    }
    put<u8>(stages, row, <u8> stage);
  }
}
