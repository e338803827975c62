//! `glBlitFramebuffer` (GL 4.6 section 18.3.1).

use super::{FramebufferImages, FramebufferIn, FramebufferUse};
use crate::image::StoredImage;
use crate::texture::sampler::Filter;
use crate::{Context, Result, ensure, gl};
use tepui_texel::{Aspects, Blit, Channel, Extent, Image, Offset, Region};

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
            let blit = Blit { from, to, scissor: Some(scissor), filter, aspects: pair.aspects, src_space, dst_space };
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
    let (sample_by_sample, resolves) =
        (source.samples > 0 && destination.samples > 0, source.samples > destination.samples);
    let mut blit = *blit;
    let held: Option<Image> = if resolves || source.shares_store_with(destination) {
        // Only what the blit can read is resolved or held aside: its rectangle, and a pixel around it for filtering.
        let Some(region) = footprint(blit.from, readable) else { return Ok(()) };
        let shift = |index: usize| blit.from[index].saturating_sub(region.offset.to_array()[index % 2] as i32);
        blit.from = [0, 1, 2, 3].map(shift);
        Some(if resolves {
            source.resolve(region, blit.src_space)?
        } else {
            Image::copy_of(source.read().region(region))?
        })
    } else {
        None
    };
    let reader = held.is_none().then(|| source.read());
    let Some(from) =
        held.as_ref().map(Image::view).or(reader.as_ref().map(|reader| reader.region(Region::whole(readable))))
    else {
        return Ok(());
    };
    let mut writer = destination.write();
    let mut to = writer.region(Region::whole(Extent { depth: 1, ..destination.extent }));
    if sample_by_sample {
        (0..source.samples)
            .for_each(|sample| tepui_texel::blit(from.slices(sample, 1), to.reborrow().slices(sample, 1), &blit));
    } else {
        tepui_texel::blit(from, to, &blit);
    }
    Ok(())
}

fn footprint([x0, y0, x1, y1]: [i32; 4], readable: Extent) -> Option<Region> {
    let along = |a: i32, b: i32, size: u32| {
        let clamp = |value: i64| value.clamp(0, size.into()) as u32;
        let start = clamp(i64::from(a.min(b)) - 1);
        (start, clamp(i64::from(a.max(b)) + 1) - start)
    };
    let ((x, width), (y, height)) = (along(x0, x1, readable.width), along(y0, y1, readable.height));
    Some(Region::new(Offset::new(x, y, 0), Extent::new(width, height, 1))).filter(|region| !region.extent.is_empty())
}
