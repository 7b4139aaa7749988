//! What every fuzz target does.

/// Reads the bytes as a file with this extension. An error is fine, and a panic is not.
pub fn read(extension: &str, bytes: &[u8]) {
    let name = format!("fractour-fuzz-{}.{extension}", std::process::id());
    let path = std::env::temp_dir().join(name);
    std::fs::write(&path, bytes).expect("the temporary folder is writable");
    let outcome = fractour::Contour::read(&path);
    std::fs::remove_file(&path).expect("the file was just written");
    if let Err(error) = outcome {
        assert!(!error.to_string().contains(": internal fault:"), "{error}");
    }
}
