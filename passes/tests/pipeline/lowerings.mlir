// The lowerings to the back ends' dialects are steps like the others.

// RUN: -e 'x 1 +' --cpu x86-64-v3 --emit asm --print-ir-after-all | FileCheck --check-prefix=LLVM
// LLVM: ----- after vectorize
// LLVM: ----- after to-llvm
// LLVM: llvm.func @frame
// LLVM: vpaddusb

// RUN: -e 'x[1,0] ## buf0[0,1]' --emit spirv --print-ir-after-all | FileCheck --check-prefix=SPIRV
// SPIRV: ----- after clean-up
// SPIRV-NOT: ----- after vectorize
// SPIRV: ----- after to-spirv
// SPIRV-COUNT-2: spirv.EntryPoint
// SPIRV-COUNT-2: OpEntryPoint
