// The CPU kernels, in AssemblyScript. `deno task kernels` compiles them to solver/host/kernels.wasm.base64,
// and lists their parameters in solver/host/kernel_signatures.ts.
// Each works on items `begin` to `end` of a job, and writes only what belongs to those items.
export { enter, touchPages } from "./memory";
export { couplings, diagonal, orthonormalize, prolongatorCount, prolongatorFill } from "./aggregation";
export { galerkinCount, galerkinFill, transposeBlocks } from "./galerkin";
export { invertFactor } from "./dense";
export { balancedProduct } from "./balanced_product";
export { advance, dots, lanczosStep, productF64, updateDirection } from "./krylov";
export { narrow, productF32, scaleF32 } from "./product_f32";
export { stageRows } from "./gauss_seidel/stages";
export { exactResidual, sweep } from "./gauss_seidel/sweep";
export { exactBundleResidual, sweepBundle } from "./gauss_seidel/bundle_sweep";
export { bundleProducts, combineBundles, narrowBundle, widenBundle } from "./bundles/dense";
export { bundleProductF32, scaleBundleF32 } from "./bundles/product_f32";
export { bundleProductF64 } from "./bundles/product_f64";
export { packSlices } from "./slices";
export { markCurved } from "./fem/element";
export { assembleRows } from "./fem/assembly";
export { sampleStresses } from "./fem/stress";
export { evaluatePatches, fitPatches } from "./fem/recovery";
export { imposeTractions, sampleSides } from "./fem/surface_samples";
export { blendMidSides, fitSurfacePatches } from "./fem/surface_recovery";
export { cellErrors } from "./fem/error_estimate";
export { compressionTriangles, gatherTriangles, massTriangles } from "./fem/scalar_forms";
export { patternCount, patternFill } from "./pattern";
export { placeMiddles, quarterCells } from "./subdivision";
export { formatRows } from "./decimal";
export {
  addChild,
  addEntries,
  clearFront,
  eliminateColumns,
  factorSubtrees,
  finishFront,
} from "./cholesky/fronts";
export { substituteBackward, substituteForward } from "./cholesky/substitution";
export { dissect } from "./ordering/dissection";
