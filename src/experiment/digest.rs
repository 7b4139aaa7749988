//! Hashes that name results and rows.

use sha2::{Digest, Sha256};

/// The version and a fingerprint of the source.
pub(crate) const PROGRAM: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("FRACTOUR_SOURCE"));

/// The first 128 bits of the SHA-256 of several texts, each preceded by its length.
pub(crate) fn digest(parts: &[&str]) -> u128 {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part.as_bytes());
    }
    let hash = hasher.finalize();
    u128::from_be_bytes(std::array::from_fn(|index| hash[index]))
}
