// No rounding step may be fused or reordered.
// RUN: --format GRAYS --emit spirv -e 'x 0.3 * 0.7 +' | FileCheck --check-prefix=EXACT
// EXACT: OpEntryPoint GLCompute %main
// EXACT: OpExecutionMode %main SignedZeroInfNanPreserve 32
// EXACT: OpDecorate %[[PRODUCT:[0-9]+]] NoContraction
// EXACT-NEXT: OpDecorate %[[SUM:[0-9]+]] NoContraction
// EXACT: %[[PRODUCT]] = OpFMul
// EXACT: %[[SUM]] = OpFAdd %float %[[PRODUCT]]

// Samples are stored in their own width, and whole-number work needs no float.
// RUN: --format GRAY8 --emit spirv -e 'x x[1,0] +' | FileCheck --check-prefix=BYTES --implicit-check-not=OpTypeFloat --implicit-check-not=OpAtomic
// BYTES: OpCapability StorageBuffer8BitAccess
// BYTES: OpUConvert %uchar

// RUN: --format GRAYS --emit spirv -e 'x 1 + ## buf0[0,1]' | FileCheck --check-prefix=STAGES
// STAGES: ; Stage 0
// STAGES: OpEntryPoint
// STAGES: ; Stage 1
// STAGES: OpEntryPoint

// A loop can fail the frame.
// RUN: --format GRAYS --emit spirv -e 'x #top 2 * dup 9 < top#' | FileCheck --check-prefix=LOOP
// LOOP: OpLoopMerge
// LOOP: OpAtomicCompareExchange

// RUN: --mode single --emit spirv -e '1 A$' | FileCheck --check-prefix=SINGLE
// SINGLE: error: this `kernel.set_property` has no translation to SPIR-V
