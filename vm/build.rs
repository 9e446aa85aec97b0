//! Decides whether there is a native tier, and whether handlers may end in calls of each other.
//!
//! Stable Rust does not promise that a call in tail position becomes a jump, and a lost jump overflows the native stack.
//! So `sibling_calls` is set only for the optimization level and the processors that `.ci/check-handlers` looks at.
//! For WebAssembly, `TADKA_TAIL_CALLS=1` promises that `tools/wasm/finish/` will make the jumps afterwards.
//!
//! The version of Rust is not asked, since each new one would then halve the interpreter's speed without a word.
//! Instead `tests/native_stack.rs` looks for a lost jump with the compiler at hand. Any other level avoids one.

use std::env;

fn main() {
    let setting = |name: &str| env::var(name).unwrap_or_default();
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let checked_level = setting("OPT_LEVEL") == "3";
    let known_target = matches!(setting("CARGO_CFG_TARGET_ARCH").as_str(), "x86_64" | "aarch64")
        && setting("CARGO_CFG_TARGET_ENDIAN") == "little"
        && setting("CARGO_CFG_TARGET_POINTER_WIDTH") == "64";
    let has_tail_calls = setting("CARGO_CFG_TARGET_ARCH") == "wasm32" && setting("TADKA_TAIL_CALLS") == "1";
    let plain = env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && !["opt-level", "debug-assertions", "instrument", "sanitizer"].iter().any(|flag| flags.contains(flag));
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=TADKA_TAIL_CALLS");
    println!("cargo::rustc-check-cfg=cfg(sibling_calls)");
    println!("cargo::rustc-check-cfg=cfg(native_tier)");
    if env::var_os("CARGO_FEATURE_NATIVE").is_some() && known_target {
        println!("cargo::rustc-cfg=native_tier");
    }
    if checked_level && (known_target || has_tail_calls) && plain {
        println!("cargo::rustc-cfg=sibling_calls");
    }
}
