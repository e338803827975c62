//! A texture upload as data, and the way that it takes: refused, decoded by us, or passed to the host.

use std::ops::Range;

use tepui_dispatch::Command;
use tepui_state::format::ClientFormat;
use tepui_state::texture::{ImageRequest, ImageTarget, Part, Span, StorageRequest, TargetPart};
use tepui_state::transfer::{ClientSource, Dimensions};
use tepui_state::{Context, GlEnum, Result, gl};

use super::bounds_check::Verdict;
use super::context::HostContext;
use super::driver::{TextureAddress, TransferDirection};

#[derive(Clone, Copy)]
pub enum PixelLayout {
    Plain { format: u32, data_type: u32 },
    Blocks { format: u32, image_size: i32 },
}

#[derive(Clone, Copy)]
pub enum UploadKind {
    Image(ImageRequest, PixelLayout),
    SubImage { level: i32, span: Span, pixels: PixelLayout },
    Storage { levels: i32, request: StorageRequest },
}

#[derive(Clone, Copy)]
pub struct Upload {
    pub command: Command,
    pub address: TextureAddress,
    pub dimensions: Dimensions,
    pub action: UploadKind,
    /// A pointer, or an offset into the unpack buffer.
    pub data: *const u8,
}

/// Pixels in this process's memory.
pub struct HostPixels(*const u8);

impl HostPixels {
    pub const NULL: Self = Self(std::ptr::null());

    /// # Safety
    /// The pointer is null, or readable wherever the upload's pixels lie.
    pub unsafe fn new(pointer: *const u8) -> Self {
        Self(pointer)
    }
}

impl ClientSource for HostPixels {
    fn address(&self) -> usize {
        self.0.addr()
    }

    fn bytes(&self, range: Range<usize>) -> &[u8] {
        // SAFETY: the promise made to `new`.
        unsafe { std::slice::from_raw_parts(self.0.wrapping_add(range.start), range.len()) }
    }
}

impl Upload {
    pub fn level(&self) -> i32 {
        match self.action {
            UploadKind::Image(request, _) => request.level,
            UploadKind::SubImage { level, .. } => level,
            UploadKind::Storage { .. } => 0,
        }
    }

    pub fn size(&self) -> [i32; 3] {
        match self.action {
            UploadKind::Image(request, _) => request.size,
            UploadKind::SubImage { span, .. } => span.size,
            UploadKind::Storage { request, .. } => request.size,
        }
    }

    pub fn pixels(&self) -> Option<PixelLayout> {
        match self.action {
            UploadKind::Image(_, pixels) | UploadKind::SubImage { pixels, .. } => Some(pixels),
            UploadKind::Storage { .. } => None,
        }
    }

    /// Nothing for a sub-image.
    pub fn new_format(&self) -> Option<u32> {
        match self.action {
            UploadKind::Image(request, _) => Some(request.internal_format),
            UploadKind::Storage { request, .. } => Some(request.internal_format),
            UploadKind::SubImage { .. } => None,
        }
    }

    /// Whether the call takes this target.
    pub fn accepts(&self, at: TargetPart) -> bool {
        let is_named = matches!(self.address, TextureAddress::Name(_));
        at.target.takes_pixels()
            && match self.action {
                UploadKind::Image(..) => !at.is_whole_cube() && at.dimensions() == self.dimensions,
                UploadKind::SubImage { .. } => {
                    at.part != Part::Proxy && (is_named || !at.is_whole_cube()) && at.dimensions() == self.dimensions
                }
                UploadKind::Storage { .. } => {
                    !matches!(at.part, Part::Face(_)) && at.target.dimensions() == self.dimensions
                }
            }
    }

    /// Does in software what the call asks for.
    pub fn apply(&self, rules: &Context, site: &ImageTarget, data: &HostPixels) -> Result<()> {
        let client = |format, data_type| ClientFormat::parse(rules.api, format, data_type);
        match self.action {
            UploadKind::Image(request, PixelLayout::Plain { format, data_type }) => {
                rules.tex_image(site, request, client(format, data_type)?, data)
            }
            UploadKind::Image(request, PixelLayout::Blocks { image_size, .. }) => {
                rules.compressed_tex_image(site, request, image_size, data)
            }
            UploadKind::SubImage { level, span, pixels: PixelLayout::Plain { format, data_type } } => {
                rules.tex_sub_image(site, level, span, client(format, data_type)?, data)
            }
            UploadKind::SubImage { level, span, pixels: PixelLayout::Blocks { format, image_size } } => {
                rules.compressed_tex_sub_image(site, level, span, format, image_size, data)
            }
            UploadKind::Storage { levels, request } => rules.tex_storage(site, levels, request),
        }
    }
}

impl HostContext {
    /// `forward` makes the same call to the host.
    ///
    /// # Safety
    /// `upload.data` is as the command's contract has it.
    pub unsafe fn upload(&self, upload: &Upload, forward: &dyn Fn()) {
        self.set_errors_aside(upload.command.name());
        let target = self.driver.image_target(upload.address).filter(|at| upload.accepts(*at));
        let Some(at) = target else {
            forward();
            self.explain_host_error(upload, None);
            return;
        };
        let source = match self.protect(upload, at) {
            Verdict::Safe(source) => source,
            Verdict::Refused(error) => {
                return self.raise(upload.command, &self.find_mistake(upload, at).unwrap_or(error));
            }
            Verdict::HugeProxy => return self.empty_proxy(upload, at),
        };
        let supplied = match upload.new_format() {
            Some(format) => self.supplied.has_named(format).then(|| self.mirrored_or_new(upload.address, at)),
            None => self.supplied_level(upload.address, upload.level()),
        };
        // SAFETY: the caller's promise, and `source` is where `protect` found the pixels to be.
        let with_data = |action: &dyn Fn(&HostPixels) -> Result<()>| unsafe { self.with_data(upload, source, action) };
        if let Some(mirrored) = supplied {
            if let Err(error) = with_data(&|data| self.supply(upload, &mirrored, data)) {
                self.raise(upload.command, &error);
            }
            return;
        }
        forward();
        if !self.explain_host_error(upload, Some(at)) && at.part != Part::Proxy {
            self.follow(upload, at, &with_data);
        }
    }

    /// Returns whether there was one.
    fn explain_host_error(&self, upload: &Upload, at: Option<TargetPart>) -> bool {
        let Some(code) = self.driver.take_error() else { return false };
        let mistake = match at {
            Some(at) if code == gl::INVALID_ENUM && matches!(upload.address, TextureAddress::Target(_)) => {
                self.find_mistake(upload, at).or_else(|| self.find_target_mistake(upload))
            }
            Some(at) => self.find_mistake(upload, at),
            None => self.find_target_mistake(upload),
        };
        let (command, name) = (upload.command, gl::EnumName(code));
        let message = match mistake {
            Some(error) if error.code().to_gl() == code => format!("{command}: {error}"),
            Some(error) => format!("{command}: {name}: the host raised it, where Tepui would raise {error}"),
            None => format!("{command}: {name}: the host refused level {}, size {:?}", upload.level(), upload.size()),
        };
        self.keep_error(code, &message);
        true
    }

    /// Brings the mirror up to date with an upload that the host has taken.
    fn follow(&self, upload: &Upload, at: TargetPart, with_data: &WithData) {
        if upload.new_format().is_some() {
            self.level_redefined(upload.address, upload.level());
        }
        if tepui_dump::is_on() {
            let mirrored = self.mirrored_or_new(upload.address, at);
            let apply = |data: &HostPixels| {
                self.with_rules(TransferDirection::Unpack, |rules| upload.apply(rules, &mirrored.site, data))
            };
            match with_data(&apply) {
                Ok(()) => mirrored.keep(),
                Err(error) => log::warn!("{}: this upload is left out of the dump: {error}", upload.command),
            }
        }
    }

    /// The host has given a level an image of its own.
    pub fn level_redefined(&self, address: TextureAddress, level: i32) {
        if let Some(mirrored) = self.supplied_level(address, level) {
            mirrored.site.texture.borrow_mut().put_image(level as u32, mirrored.face(), None);
        }
    }
}

/// Lends an action the upload's pixels.
type WithData<'a> = dyn Fn(&dyn Fn(&HostPixels) -> Result<()>) -> Result<()> + 'a;
