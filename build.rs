//! Fingerprints the source, so that results saved by one version of the code are not reused by
//! another.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{fs, io};

fn add(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        // Git may change line ends, and that changes no result.
        hasher.write(
            &fs::read(path)?
                .into_iter()
                .filter(|&byte| byte != b'\r')
                .collect::<Vec<u8>>(),
        );
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| add(entry, hasher))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for path in ["src", "Cargo.lock"]
        .map(Path::new)
        .into_iter()
        .filter(|path| path.exists())
    {
        println!("cargo::rerun-if-changed={}", path.display());
        add(path, &mut hasher)?;
    }
    println!("cargo::rustc-env=FRACTOUR_SOURCE={:016x}", hasher.finish());
    Ok(())
}
