//! Arm's reference codec, from the Debian package `astcenc`.

use std::path::Path;
use std::process::Command;

use crate::Picture;

/// `profile` is `-dl`, `-ds` or `-dH`. The first two give bytes, and the last gives half floats.
pub fn decode<T: bytemuck::Pod>(picture: &Picture, profile: &str) -> Vec<[T; 4]> {
    let name = format!("astcenc-{}-{:?}{profile}", std::process::id(), std::thread::current().id());
    let [input, output] =
        ["astc", "ktx"].map(|ending| Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name).with_extension(ending));
    let mut file = [0x13, 0xAB, 0xA1, 0x5C].to_vec();
    file.extend(picture.footprint);
    file.extend(picture.extent.to_array().iter().flat_map(|size| size.to_le_bytes().into_iter().take(3)));
    file.extend(&picture.blocks);
    std::fs::write(&input, file).unwrap();

    let run = Command::new("astcenc").arg(profile).args([&input, &output]).args(["-silent", "-j", "1"]).output();
    let run = run.expect("astcenc is not installed: `make test` installs it");
    assert!(run.status.success(), "astcenc failed: {}", String::from_utf8_lossy(&run.stdout));
    let ktx = std::fs::read(&output).unwrap();
    [input, output].iter().for_each(|path| std::fs::remove_file(path).unwrap());

    // A KTX header of 64 bytes with no keys, then the image's size and the image.
    let texels = &ktx[68..];
    assert_eq!(texels.len(), picture.extent.volume().unwrap() * size_of::<[T; 4]>());
    texels.chunks(size_of::<[T; 4]>()).map(bytemuck::pod_read_unaligned).collect()
}
