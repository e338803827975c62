//! Copies to and from textures that we supply: from the framebuffer, and `glCopyImageSubData`.

use tepui_base::Bytes;
use tepui_state::format::InternalFormat;
use tepui_state::texture::{ImageCorner, Part, Span, TargetPart, TextureTarget};
use tepui_state::{ErrorCode, GlEnum, Result, ensure, gl};
use tepui_texel::Extent;

use super::context::HostContext;
use super::driver::{Driver, TextureAddress, TransferDirection};
use super::mirror::Mirrored;
use super::read_back::ClientBlocks;
use super::script::ScriptEntry;
use super::supply::region_of;
use super::upload::{FramebufferCopy, HostPixels};

impl HostContext {
    /// `forward` makes the same call to the host.
    pub fn copy_from_framebuffer(&self, copy: &FramebufferCopy, forward: &dyn Fn()) {
        let upload = &copy.upload;
        let names_supplied = self.names_supplied(upload);
        if !names_supplied && self.shared.mirror.is_empty() {
            return forward();
        }
        self.set_errors_aside(upload.command.name());
        let list_mode = self.list_mode().filter(|_| upload.goes_in_lists());
        let at = self.image_target(upload.address).filter(|at| upload.accepts(*at) && at.part != Part::Proxy);
        match at {
            Some(_) if list_mode.is_some() && names_supplied => self.record(ScriptEntry::Copy(*copy)),
            Some(at) if list_mode.is_none() && self.supplied_texture(upload, at).is_some() => {
                self.outside_list(|| self.supply_copy(copy));
            }
            _ => {
                forward();
                match self.driver.take_error() {
                    Some(code) => self.keep_host_error(upload.command.name(), code),
                    None if list_mode == Some(gl::COMPILE) => {}
                    None => at.into_iter().for_each(|at| self.forget_replaced(upload, at)),
                }
            }
        }
    }

    /// Reads the pixels, with the program's pixel transfer, and uploads them without. No list is open.
    pub fn supply_copy(&self, FramebufferCopy { upload, from: [x, y] }: &FramebufferCopy) {
        self.set_errors_aside(upload.command.name());
        let copy = || {
            let driver = &self.driver;
            ensure!(!driver.api.is_es(), InvalidOperation, "{} cannot copy pixels into a compressed image", driver.api);
            let ([width, height, _], most) = (upload.size(), driver.integer(gl::MAX_TEXTURE_SIZE));
            let fits = width as u32 <= most && height as u32 <= most;
            ensure!(fits, InvalidValue, "the size is {width}x{height}, but each side must be from 0 to {most}");
            let mut pixels = Bytes::zeroed(width as usize * height as usize * size_of::<[f32; 4]>())?;
            // SAFETY: there is room for the pixels, tight, which is how the host is set to write them.
            driver.with_tight_pixels(TransferDirection::Pack, || unsafe {
                driver.gl.glReadPixels(*x, *y, width, height, gl::RGBA, gl::FLOAT, pixels.as_mut_ptr().cast());
            });
            driver.check("to read the framebuffer")?;
            driver.without_pixel_transfer(|| self.supply_held(upload, Some(&pixels), &Vec::new()))
        };
        self.report(upload.command, copy());
    }

    /// Nothing if both images are the host's own.
    pub fn copy_image(&self, from: ImageCorner, to: ImageCorner, size: [i32; 3]) -> Option<Result<()>> {
        let [source, destination] = [from, to].map(|corner| {
            let target = self.shared.mirror.target_of(corner.name).filter(|target| target.to_gl() == corner.target)?;
            let mirrored = self.mirrored(TextureAddress::Name(corner.name), TargetPart::whole(target));
            let format = self.supplied.find(mirrored.image(corner.level)?.format.gl)?;
            Some((mirrored, format))
        });
        if source.is_none() && destination.is_none() {
            return None;
        }
        Some(self.outside_list(|| {
            let extent = Span { offset: [0; 3], size }.extent()?;
            let [old, new] = [(&source, from), (&destination, to)].map(|(ours, corner)| match ours {
                Some((_, format)) => Some(*format),
                None => self.driver.format_of(corner),
            });
            if let (Some(old), Some(new)) = (old, new) {
                ensure!(
                    old.is_copyable_to(new),
                    InvalidOperation,
                    "the source is {old} and the destination {new}, whose bytes differ in kind"
                );
            }
            let count = old.map_or(extent, |format| format.storage.blocks(extent));
            let block_bytes = source.as_ref().or(destination.as_ref()).map_or(0, |(_, it)| it.storage.block_bytes());
            let bytes = match &source {
                Some((mirrored, _)) => self.read_blocks(mirrored, from, size, count, block_bytes)?,
                None => self.driver.read_raw(from, size, count, block_bytes)?,
            };
            match &destination {
                Some((mirrored, format)) => self.write_blocks(mirrored, format, to, count, &bytes),
                None => self.driver.write_raw(to, count, block_bytes, &bytes),
            }
        }))
    }

    fn read_blocks(
        &self,
        source: &Mirrored,
        from: ImageCorner,
        size: [i32; 3],
        count: Extent,
        block_bytes: usize,
    ) -> Result<Bytes> {
        check_inside(source, from, size)?;
        let mut bytes = Bytes::zeroed(count.volume().unwrap_or(usize::MAX).saturating_mul(block_bytes))?;
        let mut room = ClientBlocks { pointer: bytes.as_mut_ptr(), capacity: None };
        let span = Some(Span { offset: from.offset, size });
        self.with_modes(&Vec::new(), |rules| {
            rules.get_compressed_tex_image(&source.image_target, from.level, span, &mut room)
        })?;
        Ok(bytes)
    }

    fn write_blocks(
        &self,
        destination: &Mirrored,
        format: &InternalFormat,
        to: ImageCorner,
        count: Extent,
        bytes: &[u8],
    ) -> Result<()> {
        // The last block may reach past the image's edge.
        let (footprint, limit) = (format.storage.footprint().to_array(), level_size(destination, to.level));
        let size = [0, 1, 2].map(|axis| {
            let size = i64::from(count.to_array()[axis]) * i64::from(footprint[axis]);
            let overhang = i64::from(to.offset[axis]) + size - i64::from(limit[axis]);
            let is_partial = size > 0 && (1..i64::from(footprint[axis])).contains(&overhang);
            (if is_partial { size - overhang } else { size }).min(i32::MAX.into()) as i32
        });
        let (span, image_target) = (Span { offset: to.offset, size }, &destination.image_target);
        // SAFETY: the rules read no more than the length that they are told.
        let (data, length) = (unsafe { HostPixels::new(bytes.as_ptr()) }, i32::try_from(bytes.len()).unwrap_or(-1));
        self.with_modes(&Vec::new(), |rules| {
            rules.compressed_tex_sub_image(image_target, to.level, span, format.gl, length, &data)
        })
        .map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        let region = region_of(destination.at(), span);
        self.driver.without_pixel_transfer(|| self.driver.send_change(destination, to.level as u32, region))
    }
}

/// With a cube map's faces as layers.
fn level_size(mirrored: &Mirrored, level: i32) -> [u32; 3] {
    let [width, height, depth] = mirrored.image(level).map_or([0; 3], |image| image.extent.to_array());
    [width, height, depth * mirrored.at().target.faces()]
}

/// Before memory is taken for the region.
fn check_inside(mirrored: &Mirrored, corner: ImageCorner, size: [i32; 3]) -> Result<()> {
    let (limit, offset) = (level_size(mirrored, corner.level), corner.offset);
    let fits = (0..3).all(|axis| offset[axis] >= 0 && offset[axis] as u32 + size[axis] as u32 <= limit[axis]);
    ensure!(
        fits,
        InvalidValue,
        "{size:?} from {offset:?} is outside level {} of {}, which is {limit:?}",
        corner.level,
        mirrored.texture()
    );
    Ok(())
}

/// The host's side of a copy goes through a texture whose texels are as large as the blocks. The host checks that side.
impl Driver {
    /// Nothing for a renderbuffer, or a format that is unsized or unknown.
    fn format_of(&self, corner: ImageCorner) -> Option<&'static InternalFormat> {
        let target = TextureTarget::from_gl(corner.target).filter(|_| self.has_level_queries())?;
        let image = if target == TextureTarget::Cube { gl::TEXTURE_CUBE_MAP_POSITIVE_X } else { corner.target };
        let ask = || Ok(self.level_parameter(TextureAddress::Target(image), corner.level, gl::TEXTURE_INTERNAL_FORMAT));
        // SAFETY: the command takes no pointer.
        let exists = unsafe { self.gl.glIsTexture(corner.name) } != 0;
        InternalFormat::find(self.quietly(|| exists.then(|| self.with_texture(target, corner.name, ask).ok()))??)
    }

    fn with_staging_texture(
        &self,
        count: Extent,
        block_bytes: usize,
        action: impl FnOnce(u32) -> Result<()>,
    ) -> Result<()> {
        if count.is_empty() {
            return Ok(());
        }
        let (format, mut name) = (if block_bytes == 8 { gl::RG32UI } else { gl::RGBA32UI }, 0);
        // SAFETY: there is room for the one name.
        unsafe {
            self.gl.glGenTextures(1, &mut name);
            let outcome = self.with_texture(TextureTarget::D2, name, || {
                self.gl.glTexStorage2D(gl::TEXTURE_2D, 1, format, count.width as i32, count.height as i32);
                for filter in [gl::TEXTURE_MIN_FILTER, gl::TEXTURE_MAG_FILTER] {
                    self.gl.glTexParameteri(gl::TEXTURE_2D, filter, gl::NEAREST as i32);
                }
                self.check(format_args!("a copy of {count}"))?;
                action(name)
            });
            self.gl.glDeleteTextures(1, &name);
            outcome
        }
    }

    fn copy_slice(&self, from: ImageCorner, to: ImageCorner, [width, height]: [i32; 2]) -> Result<()> {
        let ([x, y, z], [u, v, w]) = (from.offset, to.offset);
        // SAFETY: the command takes no pointer.
        unsafe {
            self.gl.glCopyImageSubData(
                from.name,
                from.target,
                from.level,
                x,
                y,
                z,
                to.name,
                to.target,
                to.level,
                u,
                v,
                w,
                width,
                height,
                1,
            );
        }
        self.check("its side of the copy")
    }

    fn read_raw(&self, from: ImageCorner, size: [i32; 3], count: Extent, block_bytes: usize) -> Result<Bytes> {
        let (slice_bytes, mut slices) = (count.width as usize * count.height as usize * block_bytes, Vec::new());
        self.with_staging_texture(count, block_bytes, |staging| {
            (0..count.depth).try_for_each(|slice| {
                self.copy_slice(slice_of(from, slice), whole_texture(staging), [size[0], size[1]])?;
                self.read_words(staging, count).map(|words| slices.push(words))
            })
        })?;
        let mut bytes = Bytes::zeroed(slices.len() * slice_bytes)?;
        let texels = slices.iter().flat_map(|words| words.chunks(16));
        bytes
            .chunks_mut(block_bytes)
            .zip(texels)
            .for_each(|(block, texel)| block.copy_from_slice(&texel[..block_bytes]));
        Ok(bytes)
    }

    /// Four words for each texel, through a framebuffer, since ES has no `glGetTexImage`.
    fn read_words(&self, texture: u32, count: Extent) -> Result<Bytes> {
        let mut words = Bytes::zeroed(count.width as usize * count.height as usize * 16)?;
        let (table, bound, mut framebuffer) = (self.gl, self.integer(gl::READ_FRAMEBUFFER_BINDING), 0);
        let (width, height, room) = (count.width as i32, count.height as i32, words.as_mut_ptr().cast());
        // SAFETY: there is room for the one name, and for the texels, tight.
        self.with_tight_pixels(TransferDirection::Pack, || unsafe {
            table.glGenFramebuffers(1, &mut framebuffer);
            table.glBindFramebuffer(gl::READ_FRAMEBUFFER, framebuffer);
            table.glFramebufferTexture2D(gl::READ_FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::TEXTURE_2D, texture, 0);
            table.glReadPixels(0, 0, width, height, gl::RGBA_INTEGER, gl::UNSIGNED_INT, room);
            table.glBindFramebuffer(gl::READ_FRAMEBUFFER, bound);
            table.glDeleteFramebuffers(1, &framebuffer);
        });
        self.check("to read the source").map(|()| words)
    }

    fn write_raw(&self, to: ImageCorner, count: Extent, block_bytes: usize, bytes: &[u8]) -> Result<()> {
        ensure!(to.offset[2] >= 0, InvalidValue, "dstZ is {}, but must not be negative", to.offset[2]);
        let (width, height) = (count.width as i32, count.height as i32);
        let format = if block_bytes == 8 { gl::RG_INTEGER } else { gl::RGBA_INTEGER };
        self.with_staging_texture(count, block_bytes, |staging| {
            // The last first, so that a region that is too deep changes nothing.
            (0..count.depth).zip(bytes.chunks(bytes.len() / count.depth as usize)).rev().try_for_each(
                |(slice, blocks)| {
                    // SAFETY: these are the slice's texels, tight, which is how the host is set to read them.
                    self.with_tight_pixels(TransferDirection::Unpack, || unsafe {
                        self.gl.glTexSubImage2D(
                            gl::TEXTURE_2D,
                            0,
                            0,
                            0,
                            width,
                            height,
                            format,
                            gl::UNSIGNED_INT,
                            blocks.as_ptr().cast(),
                        );
                    });
                    self.copy_slice(whole_texture(staging), slice_of(to, slice), [width, height])
                },
            )
        })
    }
}

fn whole_texture(name: u32) -> ImageCorner {
    ImageCorner { name, target: gl::TEXTURE_2D, level: 0, offset: [0; 3] }
}

fn slice_of(mut corner: ImageCorner, slice: u32) -> ImageCorner {
    corner.offset[2] = corner.offset[2].saturating_add_unsigned(slice);
    corner
}
