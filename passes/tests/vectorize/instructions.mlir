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
