// An exchange of floats takes one comparison with AVX-512. A minimum and a maximum as written are no exchange.
// RUN: -e 'x y sort2 /' --format GRAYS --size 256x64 --cpu x86-64-v4 --emit asm | FileCheck --check-prefix=EXCHANGE
// EXCHANGE-NOT: vmaxps
// EXCHANGE: vminps
// EXCHANGE: vpternlog
// EXCHANGE-NOT: vmaxps
// RUN: -e 'x y min x y max /' --format GRAYS --size 256x64 --cpu x86-64-v4 --emit asm | FileCheck --check-prefix=BOTH
// BOTH-DAG: vminps
// BOTH-DAG: vmaxps

// Ten bits are limited after they are packed.
// RUN: -e 'x 1.7 * y 0.3 * -' --format GRAY10 --cpu x86-64-v3 --emit asm | FileCheck --check-prefix=PACKED
// PACKED-NOT: vpm{{in|ax}}sd
// PACKED: vpackusdw
// PACKED: vpminuw

// Spills are aligned.
// RUN: -e 'x 0.86 pow' --format GRAYS --cpu x86-64-v3 --emit asm | FileCheck --check-prefix=SPILLS
// SPILLS: andq $-32, %rsp
// SPILLS-NOT: {{vmov(ups|dqu).*rsp}}

// Without AVX-512, the indices of a table leave their vector four at a time.
// RUN: -e 'x 0.86 pow' --format GRAY16 --cpu x86-64-v3 --emit asm | FileCheck --check-prefix=LANES
// LANES-LABEL: frame:
// LANES-NOT: {{vpextr[wd]|gather}}
// LANES: shrq $48
// LANES: vpinsrw $7, (
// LANES-NOT: {{vpextr[wd]|gather}}

// The mask of a loop is never packed.
// RUN: -e 'x v! #halve v@ 0.5 * v! v@ y > v@ z > and halve# v@' --format GRAYS --cpu x86-64-v3 --emit asm | FileCheck --check-prefix=MASK
// MASK-NOT: {{vpack|vpmov[sz]x}}
// MASK: vblendvps
// MASK-NOT: {{vpack|vpmov[sz]x}}

// Nor is it when the loop starts under a mask, as an infix `while` does if its first test varies by pixel.
// RUN: --infix -e 'v = $x; while (v > $y && v > $z) { v = v * 0.5; } RESULT = v' --format GRAYS --cpu x86-64-v3 --emit asm | FileCheck --check-prefix=ENTERED
// ENTERED: vmulps
// ENTERED-NOT: {{vpack|vpmov[sz]x}}
// ENTERED: vtestps
