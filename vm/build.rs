//! Decides whether there is a native tier, and whether handlers may end in calls of each other.
//!
//! Stable Rust does not promise that a call in tail position becomes a jump, and a lost jump overflows the native stack.
//! So `sibling_calls` is set only for the builds in which the optimizer is known to make them.

use std::env;

fn main() {
    let setting = |name: &str| env::var(name).unwrap_or_default();
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let optimized = matches!(setting("OPT_LEVEL").as_str(), "2" | "3" | "s" | "z");
    let known_target = matches!(setting("CARGO_CFG_TARGET_ARCH").as_str(), "x86_64" | "aarch64");
    let plain = env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && !["opt-level", "debug-assertions", "instrument", "sanitizer"].iter().any(|flag| flags.contains(flag));
    // Windows passes only four arguments in registers and has not been measured.
    let known_convention = setting("CARGO_CFG_TARGET_OS") != "windows";
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(sibling_calls)");
    println!("cargo::rustc-check-cfg=cfg(native_tier)");
    let little_endian = setting("CARGO_CFG_TARGET_ENDIAN") == "little";
    if env::var_os("CARGO_FEATURE_NATIVE").is_some() && known_target && known_convention && little_endian {
        println!("cargo::rustc-cfg=native_tier");
    }
    if optimized && known_target && plain && known_convention {
        println!("cargo::rustc-cfg=sibling_calls");
    }
}
