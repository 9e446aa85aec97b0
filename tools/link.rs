//! The package's build script. It tells the linker what `tadka build --exe` needs of a runner.

fn main() {
    println!("cargo::rerun-if-changed=tools/link.rs");
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        // Room for the load command of the program's segment, and for that of a signature.
        println!("cargo::rustc-link-arg-bins=-headerpad_max_install_names");
    }
}
