/** A ready mesh before it is solved, with its named cells, faces, edges and points. */
import type { Point } from "../../solver/geometry/curve.ts";
import { boundsOf, cellCount, type Mesh, type Simplices } from "../../solver/mesh/mesh.ts";
import { counted } from "../../solver/wording.ts";
import { screenPoint, undeformed, type Vector } from "./camera.ts";
import { COST, Labels } from "./labels.ts";
import { Lines } from "./lines.ts";
import {
  anchorsAmong,
  groupByName,
  labelPlaces,
  MOST_LABELS,
  type NamedPlace,
  narrowestGroups,
} from "./names.ts";
import { drawPage } from "./page.ts";
import { describeBounds, drawBearings, drawPart, edgesOf, UNNAMED_FILL, ZONE_TINT } from "./part.ts";
import { type Palette, TRANSPARENT } from "./png.ts";
import { AS_INDEX, Raster } from "./raster.ts";
import { fieldPatches, linesIn, type PlotScene, setStage, type Stage } from "./scene.ts";
import { scatter } from "./symbol_nodes.ts";
import { edgeNodes, forEachEdge } from "./surface.ts";
import { CATEGORY_COUNT, categoryColour, circle, fromHex, haloPath, layer } from "./svg.ts";

/** Simplices of one dimension, sorted by name. */
interface Named {
  readonly simplices: Simplices;
  readonly dimension: number;
  readonly groups: readonly { name: string; colour: number; members: () => number[] }[];
  /** The colour of each zone's narrowest name, as an index of `categoryColour`; −1 if it has no name. */
  readonly colours: Int32Array;
}

const MOST_POINTS = 400;
/** For the lines of one colour and one dimension. */
const MARK_BYTES = 80_000;

/** Nothing, unnamed cells, then a pale tint of each colour for cells and a stronger one for marked faces. */
const PALETTE: Palette = [
  TRANSPARENT,
  fromHex(UNNAMED_FILL),
  ...[ZONE_TINT, 0.4].flatMap((white) =>
    Array.from({ length: CATEGORY_COUNT }, (_, i) => fromHex(categoryColour(i), white))
  ),
];
const [CELL_TINTS, FACE_TINTS] = [2, 2 + CATEGORY_COUNT];

function sortByName(simplices: Simplices, dimension: number, firstColour: number): Named {
  const byZone = simplices.names.map((): number[] => []);
  simplices.zones.forEach((zone, simplex) => byZone[zone].push(simplex));
  const zones = groupByName(simplices.names.map((names, zone) => byZone[zone].length > 0 ? names : []));
  const colourOf = (group: number): number => group < 0 ? -1 : (firstColour + group) % CATEGORY_COUNT;
  const groups = Array.from(zones, ([name, list], i) => (
    { name, colour: colourOf(i), members: () => list.flatMap((zone) => byZone[zone]) }
  ));
  return {
    simplices,
    dimension,
    groups,
    colours: narrowestGroups([...zones.values()], byZone.length).map(colourOf),
  };
}

function verticesOf(
  { nodes, width }: Pick<Simplices, "nodes" | "width">,
  simplex: number,
  count: number,
): number[] {
  return Array.from(nodes.subarray(simplex * width, simplex * width + count));
}

/** Paints cells in the tint of their names, and the named faces of a solid in theirs. */
function paint(stage: Stage, cells: Named, faces?: Named): Raster {
  const { mesh: { cells: { nodes, width, zones } }, boundary, camera } = stage;
  const indices = nodes.map((_, i) => CELL_TINTS + cells.colours[zones[Math.floor(i / width)]]);
  const patches = fieldPatches(stage, Float64Array.from(PALETTE.keys()), indices);
  if (faces) {
    const keyOf = (triangles: Simplices | typeof boundary, i: number): string =>
      verticesOf(triangles, i, 3).sort().join();
    const marked = new Map<string, number>();
    faces.simplices.zones.forEach((zone, i) => {
      if (faces.colours[zone] >= 0) marked.set(keyOf(faces.simplices, i), FACE_TINTS + faces.colours[zone]);
    });
    for (const facet of boundary.sides.keys()) {
      const tint = marked.get(keyOf(boundary, facet));
      if (tint) patches.valueIndex.fill(tint, facet * boundary.width, (facet + 1) * boundary.width);
    }
  }
  return new Raster(camera.size, stage.mesh.dimension === 3).paint(patches, AS_INDEX);
}

/** Named points as dots, and edges and the rims of faces as lines: dashed where a solid hides them. */
function drawMarks(scene: PlotScene, { simplices, dimension, colours }: Named, labels: Labels): string {
  const { screen, camera, mesh } = scene;
  const byColour = Map.groupBy(simplices.zones.keys(), (simplex) => colours[simplices.zones[simplex]]);
  byColour.delete(-1);
  return Array.from(byColour, ([index, members]) => {
    const colour = categoryColour(index);
    if (dimension === 0) {
      const points = scatter(members, MOST_POINTS).map((i) => screenPoint(screen, simplices.nodes[i]));
      return haloPath(points.map(([x, y]) => circle([x, y], 3)).join(""), { colour, fill: colour });
    }
    const seen = linesIn(scene);
    const all = new Lines(camera.size);
    const add = (a: number, b: number): void => [seen, all].forEach((lines) => lines.addEdge(screen, a, b));
    if (dimension === 1) { for (const i of members) add(simplices.nodes[2 * i], simplices.nodes[2 * i + 1]); }
    else {
      forEachEdge(simplices, members, (edge, twin) => {
        const [a, b] = edgeNodes(simplices, edge);
        if (twin < 0) add(a, b);
      });
    }
    seen.forEach((from, to) => labels.avoid(from, to, 1, COST.line));
    const behind = mesh.dimension === 3 ? all.draw({ colour, dashes: "4 3", opacity: 0.8 }, MARK_BYTES) : "";
    return behind + seen.draw({ colour, width: dimension === 1 ? 2.6 : 1.4 }, MARK_BYTES);
  }).join("");
}

function centroid(screen: Float32Array, vertices: readonly number[]): Vector {
  const mean = (axis: number): number =>
    vertices.reduce((sum, node) => sum + screen[3 * node + axis], 0) / vertices.length;
  return [mean(0), mean(1), mean(2)];
}

/** The centres of a sample of the simplices; for cells of a solid, of their sides on the boundary if any. */
function centresOf(
  { screen, boundary }: PlotScene,
  { simplices, dimension }: Named,
  members: number[],
): Vector[] {
  const cells = new Set(dimension === 3 ? members : []);
  const facets = dimension === 3
    ? boundary.sides.keys().filter((i) => cells.has(boundary.sides[i] >> 2)).toArray()
    : [];
  if (facets.length > 0) return scatter(facets, 400).map((i) => centroid(screen, verticesOf(boundary, i, 3)));
  return scatter(members, 400).map((i) => centroid(screen, verticesOf(simplices, i, dimension + 1)));
}

function placesOf(scene: PlotScene, named: Named, few: boolean): NamedPlace[] {
  const { raster, mesh } = scene;
  const { dimension } = named;
  return named.groups.map(({ name, colour, members }) => {
    // A face of another name may cover the cells' own tint; a label should point at the tint that it explains.
    const tint = (dimension === mesh.dimension ? CELL_TINTS : FACE_TINTS) + colour;
    const anchors = (): Point[] => {
      const all = centresOf(scene, named, members());
      const seen = all.filter((point) => raster.shows(...point));
      const tinted = seen.filter(([x, y]) => raster.indexAt(x, y) === tint);
      return anchorsAmong([tinted, seen, all].find((points) => points.length > 0)!);
    };
    const hidden = few && mesh.dimension === 3 &&
      !centresOf(scene, named, members()).some((point) => raster.shows(...point));
    const notes = [dimension === mesh.dimension && (dimension === 2 ? "area" : "volume"), hidden && "hidden"]
      .filter(Boolean);
    return {
      name: notes.length ? `${name} (${notes.join(", ")})` : name,
      colour: categoryColour(colour),
      anchors,
    };
  });
}

/** The mesh as an SVG document. */
export function drawMeshPreview(mesh: Mesh, title: string): string {
  const stage = setStage(mesh, undeformed(mesh));
  const named = [sortByName(mesh.cells, mesh.dimension, 0)];
  let count = named[0].groups.length;
  for (let dimension = mesh.marks.length - 1; dimension >= 0; dimension--) {
    named.push(sortByName(mesh.marks[dimension], dimension, count));
    count += named.at(-1)!.groups.length;
  }
  const [cells, ...marks] = named;
  const scene = { ...stage, raster: paint(stage, cells, marks.find(({ dimension }) => dimension === 2)) };
  const labels = new Labels(stage.camera.size);
  const bearings = drawBearings(scene);
  const part = drawPart(scene, PALETTE, edgesOf(scene, mesh.cells.zones)) +
    layer("marks", marks.map((each) => drawMarks(scene, each, labels)).join(""));
  const legend = labelPlaces(labels, named.flatMap((each) => placesOf(scene, each, count <= MOST_LABELS)));
  const size = mesh.dimension === 2
    ? counted(cellCount(mesh), "triangle")
    : counted(cellCount(mesh), "tetrahedron", "tetrahedra");
  return drawPage({
    title,
    subtitle: `${describeBounds(boundsOf(mesh))}; ${size}`,
    drawing: { ...bearings, svg: bearings.svg + part + labels.draw() },
    legends: [legend],
  });
}
