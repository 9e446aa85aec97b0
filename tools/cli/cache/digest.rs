//! SHA-256 of any value that can be hashed. Only the build of Tadka that made a digest compares it with another.

use sha2::{Digest as _, Sha256};
use std::hash::{Hash, Hasher};

pub type Digest = [u8; 32];

pub fn digest(value: &impl Hash) -> Digest {
    let mut sink = Sink(Sha256::new());
    value.hash(&mut sink);
    sink.0.finalize().into()
}

struct Sink(Sha256);

impl Hasher for Sink {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.clone().finalize().iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
}
