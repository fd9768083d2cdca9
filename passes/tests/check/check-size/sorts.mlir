// Sixteen of the widest sorts are the most that a program may have.
// RUN: -e 'sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 ## argsort1024' --passes check-size | FileCheck --check-prefix=FITS
// FITS: "rpn.argsort"

// RUN: -e 'sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 sort1024 ## argsort1024 sort1' --passes check-size | FileCheck --check-prefix=PAST
// PAST: error: this is past the limit of 16384 sorted values in all
