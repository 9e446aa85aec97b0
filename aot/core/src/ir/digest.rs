//! Digests that stand for code.

/// It gives 64 bits on every target. With 32, two digests in a large program could agree by chance, and the program
/// would be compiled to other bytes than elsewhere.
pub type Digest = cfg_select! {
    target_pointer_width = "64" => rustc_hash::FxHasher,
    _ => std::hash::DefaultHasher,
};
