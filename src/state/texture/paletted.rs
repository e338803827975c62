//! OES_compressed_paletted_texture. One call brings a palette and the indexes of several levels, which are expanded.

use super::define::ImageSize;
use super::{ImageRequest, ImageTarget};
use crate::format::{Choice, Compression};
use crate::image::{ImageDesc, StoredImage};
use crate::transfer::{ClientSource, Dimensions, PixelStore};
use crate::{Context, Result, ensure};
use tepui_texel::{Extent, PixelFormat};

/// The sizes in the data of one paletted format.
#[derive(Clone, Copy)]
struct PaletteLayout {
    index_bits: usize,
    entry_bytes: usize,
}

impl PaletteLayout {
    fn bytes(self) -> usize {
        self.entry_bytes << self.index_bits
    }

    /// Rows are not padded, but each level starts on a byte.
    fn index_bytes(self, level: &ImageDesc) -> usize {
        (level.extent.width as usize * level.extent.height as usize * self.index_bits).div_ceil(8)
    }

    fn expand(self, data: &[u8], levels: &[StoredImage]) {
        let (entries, mut rest) = data.split_at(self.bytes());
        for level in levels {
            let (indexes, mut writer) = (&rest[..self.index_bytes(level)], level.write());
            rest = &rest[indexes.len()..];
            let texels = writer.view().into_bytes();
            match self.entry_bytes {
                2 => self.look_up::<2>(entries, indexes, texels),
                3 => self.look_up::<3>(entries, indexes, texels),
                _ => self.look_up::<4>(entries, indexes, texels),
            }
        }
    }

    /// Of two indexes in a byte, the first is in the high bits.
    fn look_up<const N: usize>(self, entries: &[u8], indexes: &[u8], texels: &mut [u8]) {
        let entries = entries.as_chunks::<N>().0;
        for (at, texel) in texels.as_chunks_mut::<N>().0.iter_mut().enumerate() {
            let index = if self.index_bits == 8 { indexes[at] } else { indexes[at / 2] << (at % 2 * 4) >> 4 };
            *texel = entries[usize::from(index)];
        }
    }
}

impl Context {
    pub(super) fn paletted_tex_image(
        &self,
        image_target: &ImageTarget,
        request: ImageRequest,
        choice: Choice,
        image_size: i32,
        data: &dyn ClientSource,
    ) -> Result<()> {
        let (format, at, ImageRequest { level, border, .. }) = (choice.format, image_target.at, request);
        let Some(Compression::Paletted { index_bits }) = format.compression else {
            unreachable!("{format} has blocks")
        };
        let palette = PaletteLayout { index_bits: index_bits.into(), entry_bytes: format.storage.block_bytes() };
        ensure!(at.dimensions() == Dimensions::Two, InvalidOperation, "{format} has only 2D images, so no {at}");
        ensure!(border == 0, InvalidOperation, "border is {border}, but {format} has no border");
        ensure!(level <= 0, InvalidValue, "level is {level}, but for {format} it is 1 minus the number of levels");
        let geometry = ImageSize::check(self.api, at, ImageRequest { level: 0, ..request })?;
        let (size, count, most) = (geometry.size, level.unsigned_abs() + 1, at.target.chain_length(geometry.size));
        ensure!(count <= most, InvalidValue, "level is {level}, which means {count} levels, but {size} has {most}");
        let shapes = geometry.chain(geometry.shape(choice), count);
        self.admit(image_target, &geometry, &shapes)?;

        let (entries, indexes) = (palette.bytes(), shapes.iter().map(|it| palette.index_bytes(it)).sum::<usize>());
        let expected = entries + indexes;
        ensure!(
            usize::try_from(image_size) == Ok(expected),
            InvalidValue,
            "imageSize is {image_size}, but {size} of {format} up to level {} is {entries} bytes of palette + \
             {indexes} of indexes = {expected}",
            count - 1
        );
        let placement =
            PixelStore::TIGHT.place(PixelFormat::R8, Extent::new(expected as u32, 1, 1), Dimensions::One)?;
        let source = self.unpack_source(data, placement)?;
        let levels = shapes.into_iter().map(StoredImage::new).collect::<Result<Vec<_>>>()?;
        let mut texture = image_target.texture.borrow_mut();
        texture.orphan()?;
        if let Some(source) = source {
            palette.expand(source.view().bytes(), &levels);
        }
        (0..).zip(levels).for_each(|(level, image)| texture.set_image(level, at.face(), image));
        Ok(())
    }
}
