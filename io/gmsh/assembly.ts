/** Bonds the bodies of a STEP file or a .geo, and finds where they overlap. */
import { SILENT } from "../../solver/log.ts";
import { readInputFile } from "../input_file.ts";
import { MAX_MESH_BYTES } from "../mesh/read_mesh.ts";
import type { BodyOverlap } from "../solid/overlap.ts";
import { decodeText } from "../text.ts";
import { isMeshingFailure } from "./failure.ts";
import { JOIN_MARGIN } from "./options.ts";
import { type GmshContext, type GmshJob, OUTPUT } from "./launch.ts";
import { runGmsh } from "./run.ts";
import { SIGN } from "./transcript.ts";

export interface Overlaps {
  /** The deepest first. */
  readonly list: readonly BodyOverlap[];
  /** Of the box around all bodies. */
  readonly diagonal: number;
}

export const MAY_OVERLAP = `${SIGN} finds that bonding changes the bodies`;
const VOLUME_RATIO = `${SIGN} finds that bonding multiplies the volume by`;
export const GROUPS_CHANGED = `${SIGN} finds that bonding changes a physical group`;

function stepImport(path: string): GmshJob {
  // Under a name of our choosing, Gmsh cannot take the file for a script.
  return {
    script: `SetFactory("OpenCASCADE"); Merge "part.step"; solids() = Volume{:};`,
    files: { "part.step": readInputFile(path, MAX_MESH_BYTES) },
  };
}

/** Bodies that touch, or are within `join`, then share their nodes. */
function bonding(join = 0): string {
  return `Geometry.ToleranceBoolean = ${JOIN_MARGIN * join}; Coherence;`;
}

function totalVolume(variable: string): string {
  return `${variable} = 0;
    For k In {0 : #solids() - 1}
      volume = Mass Volume{solids(k)}; ${variable} += Abs(volume);
    EndFor`;
}

/** What two bodies share becomes a third, or is counted once, and the script then prints `MAY_OVERLAP`. */
export function stepModel(path: string, join?: number): GmshJob {
  const { script, files } = stepImport(path);
  const bonded = `${script}
    faces() = Surface{:}; count = #solids();
    If (count > 1)
      ${totalVolume("before")}
      ${bonding(join)}
      solids() = Volume{:};
      ${totalVolume("after")}
      Printf("${VOLUME_RATIO} %g", after / before);
      If (#solids() != count || after < (1 - 1e-6) * before) Printf("${MAY_OVERLAP}"); EndIf
    ElseIf (count == 0 && #faces() > 1)
      ${bonding(join)}
    EndIf`;
  return { script: bonded, files };
}

/** The volume of a STEP file's bodies once they are bonded, over that before. */
export function volumeRatioIn(signs: ReadonlySet<string>): number {
  return Number(
    signs.values().find((sign) => sign.startsWith(VOLUME_RATIO))?.slice(VOLUME_RATIO.length) ?? 1,
  );
}

function boxesOfGroups(variable: string): string {
  const lists = ["Point", "Curve", "Surface", "Volume"].map((kind) =>
    `lodestone_groups() = Physical ${kind}{:}; lodestone_members() = {};
    If (#lodestone_groups() > 0) lodestone_members() = Physical ${kind}{lodestone_groups()}; EndIf
    For lodestone_k In {0 : #lodestone_members() - 1}
      lodestone_box() = BoundingBox ${kind}{lodestone_members(lodestone_k)}; ${variable}() += lodestone_box();
    EndFor`
  );
  return [`SyncModel; ${variable}() = {};`, ...lists].join("\n");
}

/** Bonding renumbers what it cuts, and physical groups go by number. So the script prints `GROUPS_CHANGED` if they move. */
export function bondedGeo(model: GmshJob, join: number): GmshJob {
  const script = `${model.script}
    ${boxesOfGroups("lodestone_before")}
    ${bonding(join)}
    ${boxesOfGroups("lodestone_after")}
    lodestone_moved = #lodestone_before() != #lodestone_after();
    For lodestone_k In {0 : Min(#lodestone_before(), #lodestone_after()) - 1}
      lodestone_moved += Abs(lodestone_before(lodestone_k) - lodestone_after(lodestone_k)) > ${
    4 * join
  } + 1e-6;
    EndFor
    If (lodestone_moved) Printf("${GROUPS_CHANGED}"); Exit; EndIf`;
  return { ...model, script };
}

/** Prints the diagonal, and a line for each piece that two bodies share: their numbers, its volume, area, box and a corner. */
const INTERSECTIONS = `
  Printf("%.17g", General.BoundingBoxSize) > "${OUTPUT}";
  boxes() = {};
  For i In {0 : #solids() - 1}
    box() = BoundingBox Volume{solids(i)}; boxes() += box();
  EndFor
  slack = 1e-6 * General.BoundingBoxSize;
  For i In {0 : #solids() - 2}
    For j In {i + 1 : #solids() - 1}
      meet = 1;
      For k In {0 : 2}
        meet *= Min(boxes(6 * i + k + 3), boxes(6 * j + k + 3)) - Max(boxes(6 * i + k), boxes(6 * j + k)) > slack;
      EndFor
      If (meet)
        pieces() = BooleanIntersection{Volume{solids(i)};}{Volume{solids(j)};};
        For k In {0 : #pieces() - 1}
          sides() = Abs(Boundary{Volume{pieces(k)};}); area = 0;
          For m In {0 : #sides() - 1}
            side = Mass Surface{sides(m)}; area += side;
          EndFor
          volume = Mass Volume{pieces(k)}; box() = BoundingBox Volume{pieces(k)};
          corners() = PointsOf{Volume{pieces(k)};}; at() = Point{corners(0)};
          Printf("%g %g %g %g %g %g %g %g %g %g", solids(i), solids(j), volume, area,
            box(3) - box(0), box(4) - box(1), box(5) - box(2), at(0), at(1), at(2)) >> "${OUTPUT}";
        EndFor
      EndIf
    EndFor
  EndFor`;

/** A thin piece is 2 V / A thick. A block is up to three times that, and its box then says how much. */
function overlapIn([first, second, volume, area, ...rest]: readonly number[]): BodyOverlap {
  const thickness = 2 * Math.abs(volume) / area;
  const narrowest = Math.min(...rest.slice(0, 3));
  return {
    bodies: [`solid-${first}`, `solid-${second}`],
    depth: narrowest <= 3.01 * thickness ? narrowest : thickness,
    at: rest.slice(3),
  };
}

/** The overlaps of a STEP file that `join` does not cover. None, if Gmsh cannot tell. */
export async function overlapsIn(
  path: string,
  join: number | undefined,
  context: GmshContext,
): Promise<Overlaps> {
  const job = stepImport(path);
  try {
    const { output } = await runGmsh({ ...job, script: job.script + INTERSECTIONS, source: path }, {
      ...context,
      log: SILENT,
    });
    const [[diagonal], ...rows] = decodeText(output).trim().split("\n").map((line) =>
      line.split(" ").map(Number)
    );
    const deep = rows.map(overlapIn).filter(({ depth }) =>
      depth > Math.max(JOIN_MARGIN * (join ?? 0), 1e-9 * diagonal)
    )
      .sort((a, b) => b.depth - a.depth);
    const list = Array.from(
      Map.groupBy(deep, ({ bodies }) => bodies.join()).values(),
      ([deepest]) => deepest,
    );
    return { list, diagonal };
  } catch (error) {
    if (isMeshingFailure(error)) return { list: [], diagonal: 0 };
    throw error;
  }
}
