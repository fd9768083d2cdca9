fn main() {
    // LLVM refers to zstd, which a wheel may not expect the system to have.
    println!("cargo::rustc-link-lib=static:-bundle=zstd");
    println!("cargo::rerun-if-changed=build.rs");
}
