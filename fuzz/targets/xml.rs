#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fractour_fuzz::read("xml", bytes));
