/** Whether a mesh will fit, and what to say if it will not. */
import { machineMemory } from "../io/machine.ts";
import type { Meshing } from "../io/model/problem_source.ts";
import { excessOf, type Room } from "../solver/checks/limits.ts";
import { InputError, refusal } from "../solver/errors.ts";
import { formatNumber } from "../solver/wording.ts";

export interface RoomOptions extends Pick<Room, "backend" | "hasLauncher"> {
  /** The value of `--size`, for messages. */
  readonly size?: number;
}

/** A size that is suggested is this much above the least that would do. */
export const SIZE_MARGIN = 1.05;

export function roomOf({ backend, hasLauncher }: RoomOptions): Room {
  return { memoryBytes: machineMemory(), backend, hasLauncher };
}

/** Refuses an element size that would give the geometry of this `title` more `cells` than can be solved. */
export function refuseTooFine(
  title: string,
  options: RoomOptions,
  { order = 1, vector, maxKey }: Meshing,
  size: number,
  dimension: 2 | 3,
  cells: number,
): void {
  const excess = excessOf({ dimension, order, vector }, cells, roomOf(options));
  if (!excess) return;
  const text = `${excess.text} Use a size of ${
    formatNumber(SIZE_MARGIN * excess.factor * size, 2)
  } or more.${excess.wayOut}`;
  if (!maxKey) throw new InputError(`${title}: its mesh ${text}`);
  if (!options.size) throw refusal(maxKey, `${formatNumber(size)} ${text}`);
  throw new InputError(`--size ${formatNumber(size)}, in place of ${maxKey.at(-1)}, ${text}`);
}
