//! An OSMesa context, and the surface that stands in for the program's buffer.

use std::sync::Arc;

use parking_lot::Mutex;
use tepui_state::{Api, Surface, gl};
use tepui_texel::{Extent, ImageRef};

use super::canvas::{Canvas, Copier, Destination, channels, surface_format};
use super::enums::*;
use crate::winsys::config::Buffers;
use crate::winsys::context::WinsysContext;
use crate::winsys::current::{self, BoundHandles, CurrentBinding, WinsysApi};
use crate::winsys::drawable::Drawable;
use crate::winsys::handles::Handle;
use crate::winsys::picture::{RowOrder, copy_picture};
use crate::winsys::request::{ContextRequest, Profile};

pub struct OsMesaContext {
    pub context: Arc<WinsysContext>,
    pub format: u32,
    pub buffers: Buffers,
    pub copier: Arc<Copier>,
    drawable: Mutex<Option<Arc<Drawable>>>,
}

impl OsMesaContext {
    pub fn new(attributes: impl IntoIterator<Item = (i32, i32)>, share: Option<&Self>) -> Result<Self, String> {
        let mut format = gl::RGBA;
        let mut request = ContextRequest::new(Profile::Compatibility);
        let mut buffers = Buffers { depth_bits: 0, stencil_bits: 0, double_buffered: false, ..Buffers::COMMON };
        for (name, value) in attributes {
            match (name, value) {
                (FORMAT, _) => format = value as u32,
                (DEPTH_BITS, 0) => buffers.depth_bits = 0,
                (DEPTH_BITS, 1..=16) => buffers.depth_bits = 16,
                // Programs that ask for 32 expect fixed point, as Mesa gave them: its 24 bits.
                (DEPTH_BITS, 17..) => buffers.depth_bits = 24,
                (STENCIL_BITS, 0..) => buffers.stencil_bits = if value > 0 { 8 } else { 0 },
                (ACCUM_BITS, 0..) => buffers.accum = value > 0,
                (PROFILE, CORE_PROFILE) => request.profile = Profile::Core,
                (PROFILE, COMPAT_PROFILE) => request.profile = Profile::Compatibility,
                (MAJOR_VERSION, _) => request.version.0 = value,
                (MINOR_VERSION, _) => request.version.1 = value,
                _ => return Err(format!("a context cannot have attribute {name:#x} = {value}")),
            }
        }
        channels(format)?;
        let mut config = request.resolve().map_err(|why| why.into_message())?;
        // Unlike in EGL and GLX, the profile counts below 3.2 too (osmesa.h).
        config.api = if request.profile == Profile::Core { Api::Core } else { Api::Compatibility };
        let context = WinsysContext::new(config, share.map(|share| &*share.context))?;
        let color = Mutex::new(Destination { canvas: None, row_length: 0, order: RowOrder::Same });
        let copier = Arc::new(Copier { color, depth: Mutex::default() });
        Ok(Self { context, format, buffers, copier, drawable: None.into() })
    }

    /// The last drawable if it suits `canvas`, else a new one.
    fn drawable_for(&self, canvas: &Canvas) -> Result<Arc<Drawable>, String> {
        let (color, Extent { width, height, .. }) = (surface_format(canvas.format), canvas.extent);
        let suits = |old: &Arc<Drawable>| old.surface.format.color == color && old.surface.size() == (width, height);
        if let Some(old) = self.drawable.lock().clone().filter(suits) {
            return Ok(old);
        }
        let drawable = Drawable::offscreen(Buffers { color, ..self.buffers }, width, height)?;
        drawable.surface.set_presenter(Some(self.copier.clone()));
        Ok(drawable)
    }

    pub fn make_current(&self, handle: Handle, canvas: Canvas) -> Result<(), String> {
        let drawable = self.drawable_for(&canvas)?;
        current::bind(CurrentBinding {
            interface: WinsysApi::OsMesa,
            names: BoundHandles { context: handle, ..BoundHandles::default() },
            context: self.context.clone(),
            drawables: Some([drawable.clone(), drawable.clone()]),
        })?;
        let mut destination = self.copier.color.lock();
        let is_new = destination.canvas.replace(canvas) != Some(canvas);
        // Drawing goes on top of what the buffer holds. With a row length, the program has yet to give the new one.
        if let Some((address, layout)) = destination.layout().filter(|_| is_new && destination.row_length == 0) {
            // SAFETY: the program has just given this buffer and its size.
            let bytes = unsafe { std::slice::from_raw_parts(address as *const u8, layout.span()) };
            copy_picture(
                ImageRef::new(bytes, layout),
                drawable.surface.buffers().front.write().view(),
                destination.order,
            );
        }
        *self.drawable.lock() = Some(drawable);
        Ok(())
    }

    pub fn surface(&self) -> Result<Arc<Surface>, String> {
        let drawable = self.drawable.lock().clone().ok_or("the context has never been current")?;
        Ok(drawable.surface.clone())
    }
}
