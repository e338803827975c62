//! MIT-SHM, which spares a frame the trip through the socket when the server is on this machine.

use std::ffi::{c_int, c_uint};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use once_cell::sync::Lazy;

use super::connection::Connection;
use super::expected::Subject;
use super::xlib::{XDisplay, XImage, Xid, library};

#[repr(C)]
pub(super) struct SegmentInfo {
    server_id: Xid,
    system_id: c_int,
    address: *mut u8,
    read_only: c_int,
}

library! {
    struct Xext = c"libXext.so.6";
    XShmAttach(XDisplay, *mut SegmentInfo) -> c_int;
    XShmDetach(XDisplay, *mut SegmentInfo) -> c_int;
    XShmPutImage(XDisplay, Xid, usize, *mut XImage, c_int, c_int, c_int, c_int, c_uint, c_uint, c_int) -> c_int;
}

static XEXT: Lazy<Option<Xext>> = Lazy::new(Xext::load);

pub struct Segment {
    connection: Arc<Connection>,
    info: SegmentInfo,
    length: usize,
    requests: Subject,
}

// SAFETY: the mapping belongs to no thread.
unsafe impl Send for Segment {}

impl Segment {
    /// Nothing if the server cannot map it.
    pub fn new(connection: &Arc<Connection>, length: usize) -> Option<Self> {
        let is_local = connection.name.to_bytes().starts_with(b":");
        let ((xlib, display), xext) = (connection.live().filter(|_| is_local)?, XEXT.as_ref()?);
        let requests = Subject::Extension(connection.extension(c"MIT-SHM")?[0]);
        // SAFETY: the display is open. The segment is ours, and goes when the last mapping does.
        unsafe {
            let system_id = libc::shmget(libc::IPC_PRIVATE, length, libc::IPC_CREAT | 0o600);
            let address = libc::shmat(system_id, std::ptr::null(), 0);
            libc::shmctl(system_id, libc::IPC_RMID, std::ptr::null_mut());
            (address as isize != -1).then_some(())?;
            let info = SegmentInfo { server_id: 0, system_id, address: address.cast(), read_only: 1 };
            let mut segment = Self { connection: connection.clone(), info, length, requests };
            connection.quietly(requests, || (xext.XShmAttach)(display, &mut segment.info));
            (xlib.XSync)(display, 0);
            // A server in another IPC namespace may have refused the id, or taken it for some other segment's.
            let mut status: libc::shmid_ds = std::mem::zeroed();
            libc::shmctl(system_id, libc::IPC_STAT, &mut status);
            (status.shm_nattch > 1).then_some(segment)
        }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping is this long, and the server only reads it.
        unsafe { std::slice::from_raw_parts_mut(self.info.address, self.length) }
    }

    /// The server reads the pixels later. A round trip must come before they are written again.
    ///
    /// # Safety
    /// The display is open, `gc` is one of its own, and `image` describes this segment's bytes.
    pub unsafe fn put(&mut self, display: XDisplay, drawable: Xid, gc: usize, image: &mut XImage) {
        let (width, height) = (image.width as c_uint, image.height as c_uint);
        image.shared_segment = (&raw mut self.info).cast();
        if let Some(xext) = XEXT.as_ref() {
            // SAFETY: the caller's promise.
            unsafe { (xext.XShmPutImage)(display, drawable, gc, image, 0, 0, 0, 0, width, height, 0) };
        }
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        let needs_detach = !self.connection.closing.load(Ordering::Acquire);
        // SAFETY: the segment is ours, and the display is open.
        unsafe {
            if let (Some((_, display)), Some(xext), true) = (self.connection.live(), XEXT.as_ref(), needs_detach) {
                self.connection.quietly(self.requests, || (xext.XShmDetach)(display, &mut self.info));
            }
            libc::shmdt(self.info.address.cast());
        }
    }
}
