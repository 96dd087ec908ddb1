/** Hands Gmsh a size field, as a view of boxes that it interpolates in. */
import { type Bounds, extentOf } from "../../solver/geometry/bounds.ts";
import { SIZE_GRADE, SizeField } from "../../solver/mesher/size_field.ts";
import type { GmshJob } from "./launch.ts";

/** Sizes that lower those that Gmsh would choose, in the coordinates of the mesh that it returns. */
export interface LocalSizes {
  readonly field: SizeField;
  /** The box of the part, with two coordinates or three, as from an earlier mesh of it. */
  readonly bounds: Bounds;
}

const BACKGROUND_FILE = "sizes.pos";

/** A coarse mesh cuts across bulges of the true surface, so its box is widened by this share. */
const MARGIN = 0.05;
/** A box is at most this many sizes wide, and is halved down to one size while it interpolates badly. */
const WIDEST = 2.5;
const INTERPOLATION_ERROR = 0.05;
/** A plane part may lie at any height, so its boxes reach this many times its extent up and down. */
const PLANE_DEPTH = 1e3;
/** The corners of a hexahedron in Gmsh's order, as the bits x, y, z. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

function cornerOf(box: Bounds, bits: number): number[] {
  return box[0].map((_, axis) => box[bits >> axis & 1][axis]);
}

/** The halves of a box along each of its sides that is not much shorter than the longest. */
function halve(box: Bounds): Bounds[] {
  const shortest = extentOf(box) / 2;
  return box[0].reduce((parts, low, axis) => {
    if (box[1][axis] - low <= shortest) return parts;
    const middle = (low + box[1][axis]) / 2;
    return parts.flatMap(([a, b]): Bounds[] => [[a, b.with(axis, middle)], [a.with(axis, middle), b]]);
  }, [box]);
}

/** For each box of an octree, the x, y and z of its eight corners, and then their sizes. */
function sampleBoxes({ field, bounds }: LocalSizes): number[] {
  const extent = extentOf(bounds);
  const boxes: Bounds[] = [[
    bounds[0].map((x) => x - MARGIN * extent),
    bounds[1].map((x) => x + MARGIN * extent),
  ]];
  const numbers: number[] = [];
  for (let box = boxes.pop(); box; box = boxes.pop()) {
    const [low, high] = box;
    const width = extentOf(box);
    const central = field.at(low.map((x, axis) => (x + high[axis]) / 2));
    if (width > WIDEST * central) {
      boxes.push(...halve(box));
      continue;
    }
    const corners = CORNERS.map((bits) => cornerOf([low, high], bits));
    const sizes = corners.map((corner) => field.at(corner, central + SIZE_GRADE * width));
    const mean = sizes.reduce((sum, size) => sum + size) / sizes.length;
    if (width > central && Math.abs(mean - central) > INTERPOLATION_ERROR * central) {
      boxes.push(...halve(box));
      continue;
    }
    const heights = corners.map((corner, k) => corner[2] ?? (k < 4 ? -1 : 1) * PLANE_DEPTH * extent);
    numbers.push(...corners.map(([x]) => x), ...corners.map(([, y]) => y), ...heights, ...sizes);
  }
  return numbers;
}

/** The view, in Gmsh's binary list format 1.4. */
function backgroundView(sizes: LocalSizes): Uint8Array {
  const numbers = sampleBoxes(sizes);
  // The header counts scalar, vector and tensor elements of 15 shapes, then 4 kinds of text.
  const SCALAR_HEXAHEDRA = 15;
  const counts = new Array(49).fill(0).with(SCALAR_HEXAHEDRA, numbers.length / 32);
  const encoder = new TextEncoder();
  const parts = [
    encoder.encode(`$PostFormat\n1.4 1 8\n$EndPostFormat\n$View\nsizes 1 ${counts.join(" ")}\n`),
    // The number 1 shows the byte order, and the one time step is at 0.
    new Uint8Array(Int32Array.of(1).buffer),
    new Uint8Array(8),
    new Uint8Array(Float64Array.from(numbers).buffer),
    encoder.encode("\n$EndView\n"),
  ];
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (bytes.set(part, offset), offset + part.length), 0);
  return bytes;
}

/**
 * Commands that make the view the background field. `earlier` is an expression for the number of the field
 * that was the background until then, and stays in force. Gmsh multiplies sizes by MeshSizeFactor, and the
 * finished mesh by ScalingFactor, so both are divided out.
 */
function backgroundScript({ field, bounds }: LocalSizes, earlier?: string): string {
  const largest = field.least + 2 * extentOf(bounds);
  // A variable that was to be set under an If may not exist.
  const exists = earlier && /^[A-Za-z_]\w*$/.test(earlier) ? `Exists(${earlier})` : 1;
  return `lodestone_earlier() = {};
    If (${exists}) lodestone_earlier() = {${earlier ?? ""}}; EndIf
    Merge "${BACKGROUND_FILE}";
    If (Mesh.ScalingFactor != 1)
      Plugin(Transform).A11 = 1 / Mesh.ScalingFactor;
      Plugin(Transform).A22 = 1 / Mesh.ScalingFactor;
      Plugin(Transform).A33 = 1 / Mesh.ScalingFactor;
      Plugin(Transform).View = PostProcessing.NbViews - 1;
      Plugin(Transform).Run;
    EndIf
    lodestone_unit = 1 / (Mesh.MeshSizeFactor * Mesh.ScalingFactor);
    lodestone_view = newf; Field[lodestone_view] = PostView;
    Field[lodestone_view].ViewIndex = PostProcessing.NbViews - 1;
    lodestone_sizes = newf; Field[lodestone_sizes] = Threshold;
    Field[lodestone_sizes].InField = lodestone_view; Field[lodestone_sizes].StopAtDistMax = 1;
    Field[lodestone_sizes].DistMin = 0; Field[lodestone_sizes].DistMax = ${largest};
    Field[lodestone_sizes].SizeMin = 0; Field[lodestone_sizes].SizeMax = ${largest} * lodestone_unit;
    lodestone_least = newf; Field[lodestone_least] = Min;
    Field[lodestone_least].FieldsList = {lodestone_sizes, lodestone_earlier()};
    Background Field = lodestone_least;
    Mesh.Smoothing = Max(Mesh.Smoothing, 10); // Even triangles make for even stresses.
    Mesh.MeshSizeMin = Min(Mesh.MeshSizeMin, ${field.least} * lodestone_unit);`;
}

/** The smaller of the two everywhere. */
export function unitedSizes(a?: LocalSizes, b?: LocalSizes): LocalSizes | undefined {
  return a && b ? { field: new SizeField([...a.field.balls, ...b.field.balls]), bounds: a.bounds } : a ?? b;
}

export function withLocalSizes(job: GmshJob, sizes: LocalSizes, earlierField?: string): GmshJob {
  return {
    ...job,
    script: `${job.script}\n${backgroundScript(sizes, earlierField)}`,
    files: { ...job.files, [BACKGROUND_FILE]: backgroundView(sizes) },
  };
}
