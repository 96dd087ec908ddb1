/** Turns the `sizes` of a model into a size field, and refuses those that ask for too much. */
import { cellsToFill, type ElementKind, excessOf, type Room } from "../solver/checks/limits.ts";
import { refusal } from "../solver/errors.ts";
import { extentOf } from "../solver/geometry/bounds.ts";
import { boundsOf } from "../solver/mesh/mesh.ts";
import type { Scene } from "../solver/mesh/selection/scene.ts";
import { ballsOver, measureToFill, type RegionSize, shapesOfRegion } from "../solver/mesher/region_sizes.ts";
import { SizeField } from "../solver/mesher/size_field.ts";
import { formatNumber } from "../solver/wording.ts";
import { SIZE_MARGIN } from "./room.ts";

/** As a share of the part. Regions are met to a tenth of this, and the meshers' tolerances are as large. */
const SMALLEST_SIZE = 1e-5;

/** `scene` has a first mesh of the part, and `cells` is how many it would have without the sizes. */
export function localSizesOn(
  scene: Scene,
  entries: readonly RegionSize[],
  kind: ElementKind,
  cells: number,
  room: Room,
): { field: SizeField; addedCells: number } {
  const { dimension } = scene.mesh;
  const smallest = SMALLEST_SIZE * extentOf(boundsOf(scene.mesh));
  const found = entries.map((entry) => {
    const { size, path } = entry;
    if (size < smallest) {
      throw refusal(
        [...path, "size"],
        `${formatNumber(size)} is too small for a part of this extent. Use a size of ${
          formatNumber(SIZE_MARGIN * smallest, 2)
        } or more.`,
      );
    }
    const shapes = shapesOfRegion(scene, entry);
    return {
      size,
      path,
      shapes,
      cells: cellsToFill(dimension, measureToFill(shapes, dimension, size), size),
    };
  });
  const addedCells = found.reduce((sum, { cells }) => sum + cells, 0);
  const excess = excessOf(kind, cells + addedCells, room);
  if (excess) {
    const { size, path } = found.reduce((a, b) => b.cells > a.cells ? b : a);
    throw refusal(
      [...path, "size"],
      `${formatNumber(size)} ${excess.text} Use a larger size, or a smaller region.${excess.wayOut}`,
    );
  }
  const field = new SizeField(found.flatMap(({ shapes, size }) => ballsOver(shapes, dimension, size)));
  return { field, addedCells };
}
