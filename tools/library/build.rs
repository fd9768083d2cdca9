fn main() {
    // VapourSynth unloads plugins with its core, while a compiler thread of ours may still be running this code.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    // LLVM refers to zstd, which a manylinux wheel may not expect the system to have.
    println!("cargo::rustc-link-lib=static:-bundle=zstd");
    println!("cargo::rerun-if-changed=build.rs");
}
