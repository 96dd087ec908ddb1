// The pattern of a matrix on a mesh: the rows that share a cell or a link are coupled.
import { at, get, placeOf, put, thread } from "./memory";
// deno-lint-ignore verbatim-module-syntax
import { Groups, Ints } from "./types";

/** Adds the rows that share a group with `row` to `list`, which holds `size`. Gives its new size. */
function gather(groups: Groups, row: i32, list: usize, size: i32, places: usize): i32 {
  const width = groups.width;
  const items = groups.items;
  const rows = groups.rows;
  for (let k = get<i32>(groups.starts, row), last = get<i32>(groups.starts, row + 1); k < last; k++) {
    const group = at<i32>(rows, get<i32>(items, k) / width * width);
    for (let b = 0; b < width; b++) {
      size += <i32> (inline.always(placeOf(get<i32>(group, b), list, size, places)) === size);
    }
  }
  return size;
}

/** Lists the columns of a row, and gives their number. The diagonal comes first, where it is found at once. */
function columnsOf(cells: Groups, links: Groups, row: i32, list: usize, places: usize): i32 {
  put<i32>(list, 0, row);
  put<i32>(places, row, 0);
  const size = inline.always(gather(cells, row, list, 1, places));
  return inline.always(gather(links, row, list, size, places));
}

/** Writes the length of row i at `lengths[i + 1]`. Each thread has 2 · `count` integers of `lists`. */
// deno-fmt-ignore
export function patternCount(
  begin: i32, end: i32, cells: Groups, links: Groups, count: i32, lists: Ints, lengths: Ints,
): void {
  const places = at<i32>(lists, thread * 2 * count);
  const list = at<i32>(places, count);
  for (let row = begin; row < end; row++) {
    put<i32>(lengths, row + 1, inline.always(columnsOf(cells, links, row, list, places)));
  }
}

// deno-fmt-ignore
export function patternFill(
  begin: i32, end: i32, cells: Groups, links: Groups, count: i32, lists: Ints, starts: Ints, indices: Ints,
): void {
  const places = at<i32>(lists, thread * 2 * count);
  for (let row = begin; row < end; row++) {
    inline.always(columnsOf(cells, links, row, at<i32>(indices, get<i32>(starts, row)), places));
  }
}
