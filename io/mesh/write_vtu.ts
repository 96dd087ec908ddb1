/** Writes VTK's XML format for unstructured grids, with the arrays in base64. */
import { Buffer } from "node:buffer";
import { cellCount, type Mesh, nodeCount } from "../../solver/mesh/mesh.ts";
import { checkFields, type Field, pointsInSpace } from "./field.ts";

/** VTK_TRIANGLE, VTK_TETRA and their quadratic forms, by the number of nodes. */
const CELL_TYPES: Readonly<Record<number, number>> = { 3: 5, 4: 10, 6: 22, 10: 24 };
/** A multiple of 3, so that the encoded chunks join without padding. */
const CHUNK_BYTES = 3 * 2 ** 18;

function escaped(text: string): string {
  return text.replace(/\p{Cc}/gu, " ").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function* dataArray(
  name: string,
  values: Float64Array | Int32Array | Uint8Array,
  components = 1,
): Iterable<Uint8Array> {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const shape = components > 1 ? ` NumberOfComponents="${components}"` : "";
  yield Buffer.from(`<DataArray type="${type}" Name="${escaped(name)}"${shape} format="binary">`);
  // The number of bytes comes first, in the same stream. With the first byte of data, it fills three triples.
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  const head = Buffer.alloc(9, bytes[0]);
  head.writeBigUInt64LE(BigInt(bytes.length));
  yield Buffer.from(head.toString("base64"));
  for (let start = 1; start < bytes.length; start += CHUNK_BYTES) {
    yield Buffer.from(bytes.toString("base64", start, start + CHUNK_BYTES), "latin1");
  }
  yield Buffer.from("</DataArray>\n");
}

/** VTK lists a quadratic tetrahedron's edge 1–3 before its edge 2–3, and Gmsh after it. */
function connectivity({ cells: { nodes, width } }: Mesh): Int32Array {
  if (width !== 10) return nodes;
  const swapped = nodes.slice();
  for (let i = 8; i < nodes.length; i += 10) [swapped[i], swapped[i + 1]] = [nodes[i + 1], nodes[i]];
  return swapped;
}

function perCell({ on, components, values }: Field, width: number): Float64Array {
  if (on === "cell") return values;
  const means = new Float64Array(values.length / width);
  values.forEach((value, i) =>
    means[Math.floor(i / (width * components)) * components + i % components] += value / width
  );
  return means;
}

/** The format has no values per node of a cell, so a "cell-node" field is written as each cell's mean. */
export function* vtuChunks(mesh: Mesh, fields: readonly Field[]): Iterable<Uint8Array> {
  checkFields(mesh, fields);
  const cells = cellCount(mesh);
  const { width } = mesh.cells;
  yield Buffer.from(
    '<?xml version="1.0" encoding="UTF-8"?>\n' +
      '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n' +
      `<UnstructuredGrid>\n<Piece NumberOfPoints="${nodeCount(mesh)}" NumberOfCells="${cells}">\n<Points>\n`,
  );
  yield* dataArray("Points", pointsInSpace(mesh), 3);
  yield Buffer.from("</Points>\n<Cells>\n");
  yield* dataArray("connectivity", connectivity(mesh));
  yield* dataArray("offsets", new Int32Array(cells).map((_, cell) => (cell + 1) * width));
  yield* dataArray("types", new Uint8Array(cells).fill(CELL_TYPES[width]));
  yield Buffer.from("</Cells>\n<PointData>\n");
  for (const field of fields) {
    if (field.on === "node") yield* dataArray(field.name, field.values, field.components);
  }
  yield Buffer.from("</PointData>\n<CellData>\n");
  for (const field of fields) {
    if (field.on !== "node") yield* dataArray(field.name, perCell(field, width), field.components);
  }
  yield Buffer.from("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}
