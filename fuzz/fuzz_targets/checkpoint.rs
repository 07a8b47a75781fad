#![no_main]

use solver::saved::Checkpoint;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Checkpoint::read(bytes);
    // With the right checksum added, the input gets past the first test.
    let summed = [bytes, &xxhash_rust::xxh3::xxh3_128(bytes).to_le_bytes()].concat();
    if let Ok(checkpoint) = Checkpoint::read(&summed[..]) {
        let mut again = Vec::new();
        checkpoint.write(&mut again).unwrap();
        assert_eq!(Checkpoint::read(&again[..]).unwrap(), checkpoint);
    }
});
