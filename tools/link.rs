//! The package's build script. It tells the linker what a runner needs.

fn main() {
    println!("cargo::rerun-if-changed=tools/link.rs");
    let setting = |name: &str| std::env::var(name).unwrap_or_default();
    if setting("CARGO_CFG_TARGET_ENV") == "musl" {
        // It saves 100 KB.
        println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
        // It saves 280 KB. `panic = "abort"` would cost the interpreter its jumps between handlers.
        let script = "tools/cli/runner.ld";
        println!("cargo::rerun-if-changed={script}");
        println!("cargo::rustc-link-arg-bin=tadka-run=-T{}/{script}", setting("CARGO_MANIFEST_DIR"));
    }
    if setting("CARGO_CFG_TARGET_VENDOR") == "apple" {
        // Room for the load command of the segment that `tadka build --exe` adds, and for that of a signature.
        println!("cargo::rustc-link-arg-bins=-headerpad_max_install_names");
    }
}
