#![no_main]

use fractour::Model;

// The checksum is made to fit, or the fuzzer would never get past it.
libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let checksum = crc32fast::hash(stream).to_be_bytes();
    let file = [b"FTR\x01", &checksum[..], stream].concat();
    _ = Model::from_bytes(&file);
    _ = Model::from_partial_bytes(&file[..file.len() - 1]);
});
