// No rounding step may be fused or reordered.
// RUN: --format GRAYS --emit spirv -e 'x 0.3 * 0.7 +' | FileCheck --check-prefix=EXACT
// EXACT: OpEntryPoint GLCompute %main
// EXACT: OpExecutionMode %main SignedZeroInfNanPreserve 32
// EXACT: OpDecorate %[[PRODUCT:[0-9]+]] NoContraction
// EXACT-NEXT: OpDecorate %[[SUM:[0-9]+]] NoContraction
// EXACT: %[[PRODUCT]] = OpFMul
// EXACT: %[[SUM]] = OpFAdd %float %[[PRODUCT]]

// Four pixels of bytes come from two words and go to one, and whole-number work needs no float.
// RUN: --format GRAY8 --emit spirv -e 'x x[1,0] +' | FileCheck --check-prefix=WORDS --implicit-check-not=OpTypeFloat --implicit-check-not=uchar --implicit-check-not=OpAtomic
// WORDS: OpDecorate %bank0_u32 NonWritable
// WORDS-COUNT-2: OpAccessChain {{.*}} %bank0_u32
// WORDS-NOT: OpAccessChain {{.*}} %bank0_u32
// WORDS: OpStore
// WORDS-NOT: OpStore

// A sample that is written alone is stored in its own width.
// RUN: --format GRAY8 --emit spirv -e 'x Y X @[] ^exit^' | FileCheck --check-prefix=BYTES --implicit-check-not=OpAtomic
// BYTES: OpCapability StorageBuffer8BitAccess
// BYTES: OpUConvert %uchar

// A wide stencil reads the plane only to fill shared memory.
// RUN: --format GRAYS --emit spirv -e 'x[-6,0] x[-5,0] + x[-4,0] + x[-3,0] + x[-2,0] + x[-1,0] + x + x[1,0] + x[2,0] + x[3,0] + x[4,0] + x[5,0] + x[6,0] +' | FileCheck --check-prefix=WINDOW
// WINDOW: OpVariable {{.*}} Workgroup
// WINDOW-COUNT-2: OpAccessChain {{.*}} %bank0_u32
// WINDOW: OpControlBarrier
// WINDOW-NOT: OpAccessChain {{.*}} %bank0_u32

// A narrow one does not.
// RUN: --format GRAYS --emit spirv -e 'x[-1,0] x + x[1,0] +' | FileCheck --check-prefix=NARROW
// NARROW-NOT: OpControlBarrier

// RUN: --format GRAYS --emit spirv -e 'x S$sum x L$min x' | FileCheck --check-prefix=TOTALS
// TOTALS: OpCapability GroupNonUniformArithmetic
// TOTALS-DAG: OpGroupNonUniformFAdd
// TOTALS-DAG: OpGroupNonUniformSMin

// A stage that is needed at one place goes into its consumer.
// RUN: --format GRAYS --emit spirv -e 'x[1,0] x + ## buf0 2 * ## buf1[0,1]' | FileCheck --check-prefix=STAGES --implicit-check-not='Stage 2'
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
