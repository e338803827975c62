//! Finds and reads piglit's KTX 1 files.

use once_cell::sync::Lazy;
use std::process::Command;
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, BlockFormat, DecodedFormat, Grid};

/// One mipmap level. The layers of an array count as depth.
pub struct Image {
    pub extent: Extent,
    pub bytes: Vec<u8>,
}

/// The levels of the installed file whose path ends with `suffix`.
pub fn read(suffix: &str) -> Vec<Image> {
    static PATHS: Lazy<String> = Lazy::new(|| {
        let listing = Command::new("dpkg").args(["-L", "piglit"]).output().expect("dpkg runs");
        String::from_utf8(listing.stdout).unwrap()
    });
    let path = PATHS.lines().find(|path| path.ends_with(suffix));
    let file = std::fs::read(path.unwrap_or_else(|| panic!("no installed piglit package has {suffix}"))).unwrap();
    let word = |at: usize| u32::from_le_bytes(*file[at..].first_chunk().unwrap());
    assert!(file.starts_with(b"\xabKTX 11\xbb") && word(12) == 0x0403_0201, "{suffix} is not little-endian KTX 1");

    let [width, height, depth, layers, _faces, levels, metadata_bytes] = [36, 40, 44, 48, 52, 56, 60].map(word);
    let mut at = 64 + metadata_bytes as usize;
    let read_level = |level: u32| {
        let [width, height, depth] = [width, height, depth].map(|size: u32| (size >> level).max(1));
        let bytes = file[at + 4..][..word(at) as usize].to_vec();
        at += 4 + bytes.len().next_multiple_of(4);
        Image { extent: Extent::new(width, height, depth * layers.max(1)), bytes }
    };
    (0..levels.max(1)).map(read_level).collect()
}

impl Image {
    pub fn decode(&self, format: BlockFormat, level: SimdLevel, output: DecodedFormat) -> Vec<u8> {
        let [columns, rows, _] = self.extent.in_blocks(format.footprint()).to_array().map(|size| size as usize);
        let [width, height, depth] = self.extent.to_array().map(|size| size as usize);
        let mut texels = vec![0; width * height * depth * output.texel_bytes()];
        let blocks = Grid::tight(&self.bytes[..], columns * format.block_bytes(), rows);
        let out = Grid::tight(&mut texels[..], width * output.texel_bytes(), height);
        block::decode(format, level, blocks, self.extent, output, out);
        texels
    }

    /// The bytes of each texel of an uncompressed image, whose rows are padded to four bytes.
    pub fn texels(&self, texel_bytes: usize) -> impl Iterator<Item = &[u8]> {
        let row_bytes = self.extent.width as usize * texel_bytes;
        self.bytes.chunks(row_bytes.next_multiple_of(4)).flat_map(move |row| row[..row_bytes].chunks(texel_bytes))
    }
}
