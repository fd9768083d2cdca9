fn main() {
    // VapourSynth unloads plugins with its core, while a compiler thread of ours may still be running this code.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    println!("cargo::rerun-if-changed=build.rs");
}
