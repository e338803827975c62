//! Reading a framebuffer's pixels (GL 4.6 section 18.2).

use super::{FramebufferImages, FramebufferUse};
use crate::format::{ClientFormat, Components, DataType, InternalFormat};
use crate::image::StoredImage;
use crate::output::Rectangle;
use crate::transfer::{ClientSink, Dimensions, PixelPath};
use crate::{Api, Context, Result, ensure, gl_error};
use tepui_texel::{Channel, Channels, Encoding, Extent, Image, ImageRef, NumericType, Offset, Region};

/// The part of an area that lies in a framebuffer image, with one sample to a pixel.
pub struct Readout<'a> {
    image: &'a StoredImage,
    source: Region,
    resolved: Option<Image>,
    /// Where that part lies in the area.
    pub destination: Region,
}

impl<'a> Readout<'a> {
    /// `None` if the area misses `bounds`.
    pub fn new(image: &'a StoredImage, area: Rectangle, bounds: Rectangle) -> Result<Option<Self>> {
        let inside = area.intersect(bounds);
        let Some(source) = inside.to_region() else { return Ok(None) };
        let destination =
            Region::new(Offset::new(inside.x.abs_diff(area.x), inside.y.abs_diff(area.y), 0), source.extent);
        let resolved = (image.samples > 0).then(|| image.resolve(source, image.format.space)).transpose()?;
        Ok(Some(Self { image, source, resolved, destination }))
    }

    /// Calls `action` with an image and where the pixels start in it.
    pub fn with(&self, action: impl FnOnce(ImageRef, Offset)) {
        match &self.resolved {
            Some(resolved) => action(resolved.view(), Offset::ZERO),
            None => action(self.image.read().view(), self.source.offset),
        }
    }
}

impl FramebufferImages {
    pub fn read_color(&self) -> Result<&StoredImage> {
        self.read
            .as_deref()
            .ok_or_else(|| gl_error!(InvalidOperation, "the read buffer is GL_NONE, or has no image attached"))
    }

    /// The images that hold these channels: one, or two for depth and stencil that are attached apart.
    pub fn readouts(&self, channels: Channels) -> Result<Vec<&StoredImage>> {
        let mut images: Vec<&StoredImage> = Vec::new();
        for (channel, attached, noun) in
            [(Channel::Depth, &self.depth, "depth"), (Channel::Stencil, &self.stencil, "stencil")]
        {
            if channels.list().contains(&channel) {
                images.push(
                    attached
                        .as_deref()
                        .ok_or_else(|| gl_error!(InvalidOperation, "the read framebuffer has no {noun} buffer"))?,
                );
            }
        }
        images.dedup_by(|a, b| a.is_same_as(b));
        Ok(if images.is_empty() { vec![self.read_color()?] } else { images })
    }
}

impl Context {
    /// The read framebuffer's images. Only a surface's samples are resolved on reading.
    pub fn targets_to_read(&self) -> Result<FramebufferImages> {
        let framebuffer = &self.framebuffers.read;
        let targets = self.targets_of(framebuffer, FramebufferUse::Read)?;
        let readable = targets.is_default || targets.samples == 0;
        ensure!(readable, InvalidOperation, "{framebuffer} is multisample; blit it to one that is not, and read that");
        Ok(targets)
    }

    pub fn read_pixels(&self, area: Rectangle, client: ClientFormat, pixels: &mut dyn ClientSink) -> Result<()> {
        let targets = self.targets_to_read()?;
        if self.api.is_es() {
            check_es_read(self.api, &targets.read_color()?.format, client)?;
        }
        let images = targets.readouts(client.pixel.channels)?;
        if client.pixel.is_color() {
            client.check_read_from(&images[0].format)?;
        }
        let placement = self.pack.place(client.pixel, Extent::new(area.width, area.height, 1), Dimensions::Two)?;
        let Some(mut sink) = self.pack_sink(pixels, placement)? else { return Ok(()) };
        for (index, image) in images.iter().enumerate() {
            let Some(readout) = Readout::new(image, area, targets.area())? else { continue };
            // The stencil image of a pair may have a depth of its own, which is not the framebuffer's.
            let only_stencil = index > 0 && image.format.has(Channel::Depth);
            let stencil = only_stencil.then(|| stencil_of(&readout)).transpose()?;
            let mut write = |from: ImageRef, offset| {
                self.transfer(
                    PixelPath::ReadPixels(&image.format, client),
                    from,
                    offset,
                    sink.view().region(readout.destination),
                );
            };
            match stencil {
                Some(stencil) => write(stencil.view(), Offset::ZERO),
                None => readout.with(write),
            }
        }
        Ok(())
    }
}

fn stencil_of(readout: &Readout) -> Result<Image> {
    let mut stencil = Image::new(tepui_texel::PixelFormat::STENCIL8, readout.destination.extent)?;
    readout.with(|from, offset| tepui_texel::convert(from, offset, stencil.view_mut(), &Default::default()));
    Ok(stencil)
}

/// The pair that every buffer of this kind can be read with (ES 3.0 section 4.3.2).
fn universal_pair(format: &InternalFormat) -> (Components, DataType) {
    match format.kind() {
        NumericType::Uint => (Components::RgbaInteger, DataType::U32),
        NumericType::Sint => (Components::RgbaInteger, DataType::I32),
        NumericType::Float => (Components::Rgba, DataType::Float),
        NumericType::Unorm | NumericType::Snorm => (Components::Rgba, DataType::U8),
    }
}

/// `GL_IMPLEMENTATION_COLOR_READ_FORMAT` and `_TYPE`: the stored layout, where GL has a name for it.
pub(super) fn preferred_pair(api: Api, format: &InternalFormat) -> (Components, DataType) {
    ClientFormat::describing(api, format.texel()).map_or(universal_pair(format), |own| (own.components, own.data_type))
}

fn check_es_read(api: Api, format: &InternalFormat, client: ClientFormat) -> Result<()> {
    let (pair, (components, data_type)) = ((client.components, client.data_type), universal_pair(format));
    // EXT_read_format_bgra
    let bgra = format.kind() == NumericType::Unorm
        && matches!(pair, (Components::Bgra, DataType::U8 | DataType::P4444Rev | DataType::P1555Rev));
    // EXT_texture_norm16 and EXT_render_snorm
    let own_type = matches!(
        (pair, format.texel().encoding),
        ((Components::Rgba, DataType::U16), Encoding::Unorm16)
            | ((Components::Rgba, DataType::I8), Encoding::Snorm8)
            | ((Components::Rgba, DataType::I16), Encoding::Snorm16)
    );
    ensure!(
        pair == (components, data_type) || bgra || own_type || pair == preferred_pair(api, format),
        InvalidOperation,
        "ES does not read {format} as {client}; use {components} with {data_type}, or GL_IMPLEMENTATION_COLOR_READ_FORMAT"
    );
    Ok(())
}
