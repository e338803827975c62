//! A texture upload as data, and the way that it takes: refused, decoded by us, or passed to the host.

use std::ops::Range;

use tepui_dispatch::Command;
use tepui_state::format::ClientFormat;
use tepui_state::texture::{ImageRequest, ImageTarget, Part, Site, Span, StorageRequest};
use tepui_state::transfer::{ClientSource, Dimensions};
use tepui_state::{Context, GlEnum, Result, gl};

use super::context::HostContext;
use super::driver::{Address, Direction};
use super::protect::Verdict;

#[derive(Clone, Copy)]
pub enum Pixels {
    Plain { format: u32, data_type: u32 },
    Blocks { format: u32, image_size: i32 },
}

#[derive(Clone, Copy)]
pub enum Action {
    Image(ImageRequest, Pixels),
    SubImage { level: i32, span: Span, pixels: Pixels },
    Storage { levels: i32, request: StorageRequest },
}

#[derive(Clone, Copy)]
pub struct Upload {
    pub command: Command,
    pub address: Address,
    pub dimensions: Dimensions,
    pub action: Action,
    /// A pointer, or an offset into the unpack buffer.
    pub data: *const u8,
}

/// Pixels in this process's memory.
pub struct Readable(*const u8);

impl Readable {
    pub const NULL: Self = Self(std::ptr::null());

    /// # Safety
    /// The pointer is null, or readable wherever the upload's pixels lie.
    pub unsafe fn new(pointer: *const u8) -> Self {
        Self(pointer)
    }
}

impl ClientSource for Readable {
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
            Action::Image(request, _) => request.level,
            Action::SubImage { level, .. } => level,
            Action::Storage { .. } => 0,
        }
    }

    pub fn size(&self) -> [i32; 3] {
        match self.action {
            Action::Image(request, _) => request.size,
            Action::SubImage { span, .. } => span.size,
            Action::Storage { request, .. } => request.size,
        }
    }

    pub fn pixels(&self) -> Option<Pixels> {
        match self.action {
            Action::Image(_, pixels) | Action::SubImage { pixels, .. } => Some(pixels),
            Action::Storage { .. } => None,
        }
    }

    /// Nothing for a sub-image.
    pub fn new_format(&self) -> Option<u32> {
        match self.action {
            Action::Image(request, _) => Some(request.internal_format),
            Action::Storage { request, .. } => Some(request.internal_format),
            Action::SubImage { .. } => None,
        }
    }

    /// Whether the call takes this target.
    pub fn accepts(&self, at: ImageTarget) -> bool {
        let is_named = matches!(self.address, Address::Name(_));
        at.target.takes_pixels()
            && match self.action {
                Action::Image(..) => !at.is_whole_cube() && at.dimensions() == self.dimensions,
                Action::SubImage { .. } => {
                    at.part != Part::Proxy && (is_named || !at.is_whole_cube()) && at.dimensions() == self.dimensions
                }
                Action::Storage { .. } => {
                    !matches!(at.part, Part::Face(_)) && at.target.dimensions() == self.dimensions
                }
            }
    }

    /// Does in software what the call asks for.
    pub fn apply(&self, rules: &Context, site: &Site, data: &Readable) -> Result<()> {
        let client = |format, data_type| ClientFormat::parse(rules.api, format, data_type);
        match self.action {
            Action::Image(request, Pixels::Plain { format, data_type }) => {
                rules.tex_image(site, request, client(format, data_type)?, data)
            }
            Action::Image(request, Pixels::Blocks { image_size, .. }) => {
                rules.compressed_tex_image(site, request, image_size, data)
            }
            Action::SubImage { level, span, pixels: Pixels::Plain { format, data_type } } => {
                rules.tex_sub_image(site, level, span, client(format, data_type)?, data)
            }
            Action::SubImage { level, span, pixels: Pixels::Blocks { format, image_size } } => {
                rules.compressed_tex_sub_image(site, level, span, format, image_size, data)
            }
            Action::Storage { levels, request } => rules.tex_storage(site, levels, request),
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
        let with_data = |action: &dyn Fn(&Readable) -> Result<()>| unsafe { self.with_data(upload, source, action) };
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
    fn explain_host_error(&self, upload: &Upload, at: Option<ImageTarget>) -> bool {
        let Some(code) = self.driver.take_error() else { return false };
        let mistake = match at {
            Some(at) if code == gl::INVALID_ENUM && matches!(upload.address, Address::Target(_)) => {
                self.find_mistake(upload, at).or_else(|| self.find_target_mistake(upload))
            }
            Some(at) => self.find_mistake(upload, at),
            None => self.find_target_mistake(upload),
        };
        let (command, name) = (upload.command, gl::Name(code));
        let message = match mistake {
            Some(error) if error.code().to_gl() == code => format!("{command}: {error}"),
            Some(error) => format!("{command}: {name}: the host raised it, where Tepui would raise {error}"),
            None => format!("{command}: {name}: the host refused level {}, size {:?}", upload.level(), upload.size()),
        };
        self.keep_error(code, &message);
        true
    }

    /// Brings the mirror up to date with an upload that the host has taken.
    fn follow(&self, upload: &Upload, at: ImageTarget, with_data: &WithData) {
        if upload.new_format().is_some() {
            self.level_redefined(upload.address, upload.level());
        }
        if tepui_state::dump::is_on() {
            let mirrored = self.mirrored_or_new(upload.address, at);
            let apply =
                |data: &Readable| self.with_rules(Direction::Unpack, |rules| upload.apply(rules, &mirrored.site, data));
            match with_data(&apply) {
                Ok(()) => mirrored.keep(),
                Err(error) => log::warn!("{}: this upload is left out of the dump: {error}", upload.command),
            }
        }
    }

    /// The host has given a level an image of its own.
    pub fn level_redefined(&self, address: Address, level: i32) {
        if let Some(mirrored) = self.supplied_level(address, level) {
            mirrored.site.texture.borrow_mut().put_image(level as u32, mirrored.face(), None);
        }
    }
}

/// Lends an action the upload's pixels.
type WithData<'a> = dyn Fn(&dyn Fn(&Readable) -> Result<()>) -> Result<()> + 'a;
