#![no_main]

#[path = "../../solver-cli/src/saved/checkpoint.rs"]
#[allow(dead_code)]
mod checkpoint;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = checkpoint::read(bytes);
    // With the right checksum added, the input gets past the first test.
    let summed = [bytes, &xxhash_rust::xxh3::xxh3_128(bytes).to_le_bytes()].concat();
    if let Ok((header, snapshot)) = checkpoint::read(&summed) {
        let mut again = Vec::new();
        checkpoint::write(&mut again, &header, &snapshot).unwrap();
        assert_eq!(checkpoint::read(&again), Ok((header, snapshot)));
    }
});
