//! The way that an upload takes: refused, recorded in a display list, decoded by us, or passed to the host.

use tepui_base::Bytes;
use tepui_state::texture::{Part, TargetPart};
use tepui_state::transfer::ClientSource;
use tepui_state::{GlEnum, Result, gl};

use super::bounds_check::{PixelOrigin, Verdict};
use super::context::HostContext;
use super::driver::{TextureAddress, TransferDirection};
use super::mirror::Snapshot;
use super::script::ScriptEntry;
use super::upload::{HostPixels, Upload, UploadKind};

impl HostContext {
    /// `forward` makes the same call to the host.
    ///
    /// # Safety
    /// `upload.data` is as the command's contract has it.
    pub unsafe fn upload(&self, upload: &Upload, forward: &dyn Fn()) {
        self.set_errors_aside(upload.command.name());
        // SAFETY: the caller's promise.
        let route = || unsafe { self.route(upload, forward) };
        // Finding a name's target may take calls that a list would record.
        match upload.address {
            TextureAddress::Name(_) if self.names_supplied(upload) => self.outside_list(route),
            _ => route(),
        }
    }

    /// # Safety
    /// As for `upload`.
    unsafe fn route(&self, upload: &Upload, forward: &dyn Fn()) {
        let Some(at) = self.image_target(upload.address).filter(|at| upload.accepts(*at)) else {
            forward();
            self.explain_host_error(upload, None);
            return;
        };
        let origin = match self.protect(upload, at) {
            Verdict::Safe(origin) => origin,
            Verdict::Refused(error) => {
                return self.raise(upload.command, &self.find_mistake(upload, at).unwrap_or(error));
            }
            Verdict::HugeProxy => return self.empty_proxy(upload, at),
        };
        // SAFETY: the caller's promise, and `origin` is where `protect` found the pixels to be.
        let with_data =
            |action: &mut dyn FnMut(&HostPixels) -> Result<()>| unsafe { self.with_data(upload, origin, action) };
        let modes = || self.driver.pixel_modes(TransferDirection::Unpack);
        let list_mode = self.list_mode().filter(|_| upload.goes_in_lists() && at.part != Part::Proxy);
        if list_mode.is_some() && self.names_supplied(upload) {
            let mut pixels = None;
            let copied = with_data(&mut |data| copy_pixels(upload, origin, data).map(|copy| pixels = copy));
            let step = copied.map(|()| ScriptEntry::Upload { upload: *upload, pixels, modes: modes() });
            return self.report(upload.command, step.map(|step| self.record(step)));
        }
        if let Some(mirrored) = list_mode.is_none().then(|| self.supplied_texture(upload, at)).flatten() {
            let outcome = with_data(&mut |data| self.outside_list(|| self.supply(upload, &mirrored, data, &modes())));
            return self.report(upload.command, outcome);
        }
        forward();
        if self.explain_host_error(upload, Some(at)) || at.part == Part::Proxy || list_mode == Some(gl::COMPILE) {
            return;
        }
        self.forget_replaced(upload, at);
        if tepui_dump::is_on() {
            let mirrored = self.mirrored(upload.address, at);
            let image_target = &mirrored.image_target;
            match with_data(&mut |data| self.with_modes(&modes(), |rules| upload.apply(rules, image_target, data))) {
                Ok(()) => mirrored.keep(),
                Err(error) => log::warn!("{}: this upload is left out of the dump: {error}", upload.command),
            }
        }
    }

    /// Returns whether there was one.
    fn explain_host_error(&self, upload: &Upload, at: Option<TargetPart>) -> bool {
        let Some(code) = self.driver.take_error() else { return false };
        let mistake = match at {
            Some(at) if code == gl::INVALID_ENUM && upload.address.target().is_some() => {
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

    /// Drops our blocks of the levels that the host has given images of its own.
    pub fn forget_replaced(&self, upload: &Upload, at: TargetPart) {
        if upload.new_format().is_none() || self.shared.mirror.is_empty() {
            return;
        }
        let mirrored = self.mirrored(upload.address, at);
        let is_ours = |level: &u32| mirrored.image(*level as i32).is_some_and(|it| self.supplied.has(it.format.gl));
        match upload.action {
            UploadKind::Storage { .. } => Snapshot::empty().restore(&mut mirrored.texture().borrow_mut()),
            _ => {
                let levels = upload.levels().filter(is_ours);
                levels.for_each(|level| mirrored.texture().borrow_mut().put_image(level, at.face(), None));
            }
        }
    }
}

/// Nothing if there are no pixels, or if `imageSize` is wrong, which running the list will report.
fn copy_pixels(upload: &Upload, origin: PixelOrigin, data: &HostPixels) -> Result<Option<Bytes>> {
    let (PixelOrigin::Client(span) | PixelOrigin::Buffer(span)) = origin;
    if data.address() == 0 || !upload.has_right_image_size() {
        return Ok(None);
    }
    let mut copy = Bytes::zeroed(span.end)?;
    copy[span.skipped..].copy_from_slice(data.bytes(span.skipped..span.end));
    Ok(Some(copy))
}
