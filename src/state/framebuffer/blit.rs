//! `glBlitFramebuffer` (GL 4.6 section 18.3.1).

use super::{FramebufferImages, FramebufferIn, FramebufferUse};
use crate::image::StoredImage;
use crate::texture::sampler::Filter;
use crate::{Context, Result, ensure, gl};
use tepui_texel::{Aspects, Blit, Channel, Extent, Image};

/// One image to another.
struct ImageBlit<'a> {
    source: &'a StoredImage,
    destination: &'a StoredImage,
    aspects: Aspects,
}

impl Context {
    /// `from` and `to` are x0, y0, x1 and y1.
    pub fn blit(
        &self,
        [read, draw]: [&FramebufferIn; 2],
        [from, to]: [[i32; 4]; 2],
        mask: u32,
        filter: Filter,
    ) -> Result<()> {
        let unknown = mask & !(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT);
        ensure!(unknown == 0, InvalidValue, "mask is {mask:#x}, whose bits {unknown:#x} name no buffer");
        let filterable = filter == Filter::Nearest || mask & !gl::COLOR_BUFFER_BIT == 0;
        ensure!(filterable, InvalidOperation, "depth and stencil are blitted only with GL_NEAREST");
        let (read, draw) = (
            self.targets_of(&read.object, FramebufferUse::Read)?,
            self.targets_of(&draw.object, FramebufferUse::Draw)?,
        );
        self.check_samples(&read, &draw, from, to)?;
        let image_blits = image_blits(&read, &draw, mask);
        image_blits.iter().try_for_each(|pair| self.check_formats(pair, filter))?;

        let Some(scissor) = self.writable_area(&draw).to_region() else { return Ok(()) };
        let filter = if filter == Filter::Linear { tepui_texel::Filter::Linear } else { tepui_texel::Filter::Nearest };
        for pair in image_blits {
            let (src_space, dst_space) =
                (self.framebuffer_space(pair.source), self.framebuffer_space(pair.destination));
            let blit = Blit {
                from,
                to,
                scissor: Some(scissor),
                filter,
                aspects: pair.aspects,
                src_space,
                dst_space,
                ..Blit::default()
            };
            run(&pair, Extent::new(read.width, read.height, 1), &blit)?;
        }
        Ok(())
    }

    fn check_samples(
        &self,
        read: &FramebufferImages,
        draw: &FramebufferImages,
        from: [i32; 4],
        to: [i32; 4],
    ) -> Result<()> {
        if self.api.is_es() {
            ensure!(draw.samples == 0, InvalidOperation, "ES cannot blit into a multisample framebuffer");
            ensure!(
                read.samples == 0 || from == to,
                InvalidOperation,
                "ES resolves only in place, not from {from:?} to {to:?}"
            );
        }
        let size = |[x0, y0, x1, y1]: [i32; 4]| Extent::new(x0.abs_diff(x1), y0.abs_diff(y1), 1);
        let (from, to, multisample) = (size(from), size(to), read.samples.max(draw.samples) > 0);
        ensure!(!multisample || from == to, InvalidOperation, "a multisample blit cannot scale {from} to {to}");
        Ok(())
    }

    fn check_formats(&self, pair: &ImageBlit, filter: Filter) -> Result<()> {
        let (old, new) = (&pair.source.format, &pair.destination.format);
        if self.api.is_es() {
            ensure!(!pair.source.is_same_as(pair.destination), InvalidOperation, "ES cannot blit within one image");
            let resolves_alike = pair.source.samples == 0 || old.gl == new.gl;
            ensure!(resolves_alike, InvalidOperation, "ES resolves {old} only into the same format, not {new}");
        }
        if pair.aspects == Aspects::Color {
            let integers = old.is_integer_color() || new.is_integer_color();
            ensure!(
                !integers || old.kind() == new.kind(),
                InvalidOperation,
                "{old} cannot be blitted to {new}: integers keep their kind"
            );
            ensure!(!integers || filter == Filter::Nearest, InvalidOperation, "{old} is blitted only with GL_NEAREST");
        } else if old.has(Channel::Depth) && new.has(Channel::Depth) {
            let alike = (old.bits(Channel::Depth), old.kind()) == (new.bits(Channel::Depth), new.kind());
            ensure!(alike, InvalidOperation, "{old} cannot be blitted to {new}: depth formats must match");
        }
        Ok(())
    }
}

/// A buffer that either side lacks is left out.
fn image_blits<'a>(read: &'a FramebufferImages, draw: &'a FramebufferImages, mask: u32) -> Vec<ImageBlit<'a>> {
    let pair = |bit: u32, source: Option<&'a StoredImage>, destination: Option<&'a StoredImage>, aspects| {
        (mask & bit != 0).then_some(ImageBlit { source: source?, destination: destination?, aspects })
    };
    let color = |(_, images): &'a (_, super::AttachedImages)| {
        pair(gl::COLOR_BUFFER_BIT, read.read.as_deref(), Some(images), Aspects::Color)
    };
    let mut image_blits: Vec<_> = draw.colors.iter().filter_map(color).collect();
    let depth = pair(gl::DEPTH_BUFFER_BIT, read.depth.as_deref(), draw.depth.as_deref(), Aspects::Depth);
    let stencil = pair(gl::STENCIL_BUFFER_BIT, read.stencil.as_deref(), draw.stencil.as_deref(), Aspects::Stencil);
    match (depth, stencil) {
        (Some(a), Some(b)) if a.source.is_same_as(b.source) && a.destination.is_same_as(b.destination) => {
            image_blits.push(ImageBlit { aspects: Aspects::DepthStencil, ..a });
        }
        (depth, stencil) => image_blits.extend(depth.into_iter().chain(stencil)),
    }
    image_blits
}

/// Blits layer 0, of which the framebuffer has `readable`.
fn run(&ImageBlit { source, destination, .. }: &ImageBlit, readable: Extent, blit: &Blit) -> Result<()> {
    let Some([read, written]) = blit.regions(readable, destination.extent) else { return Ok(()) };
    let blit = Blit { origins: [read.offset, written.offset], scissor: None, ..*blit };
    let (reader, held);
    let from = if source.samples > destination.samples {
        held = source.resolve(read, blit.src_space)?;
        held.view()
    } else if source.shares_store_with(destination) {
        held = Image::copy_of(source.read().region(read))?;
        held.view()
    } else {
        reader = source.read();
        reader.region(read)
    };
    let mut writer = destination.write();
    let mut to = writer.region(written);
    if source.samples > 0 && destination.samples > 0 {
        for sample in 0..source.samples {
            tepui_texel::blit(from.slices(sample, 1), to.reborrow().slices(sample, 1), &blit);
        }
    } else {
        tepui_texel::blit(from, to, &blit);
    }
    Ok(())
}
