//! OSMesa's interface: rendering into the program's own buffer.
//!
//! Drawing goes to a surface of ours, which `glFlush`, `glFinish` and `OSMesaGetColorBuffer` copy to the buffer.

#![allow(non_snake_case)]

use std::sync::Arc;

use parking_lot::Mutex;
use tepui_state::{Api, Presenter, Surface, gl};
use tepui_texel::{Channels, Encoding, Extent, Image, ImageMut, ImageRef, Layout, PixelFormat};

use super::arguments::{Attributes, Out, Text};
use super::config::{Buffers, MAX_SIZE};
use super::context::Context;
use super::current::{self, Binding, Interface, Names};
use super::drawable::{Drawable, RowOrder, copy_picture};
use super::entry::guard;
use super::handles::{Handle, Handles};
use super::request::{Profile, Request};

const BGRA: u32 = 0x1;
const ARGB: u32 = 0x2;
const BGR: u32 = 0x4;
const RGB_565: u32 = 0x5;
const ROW_LENGTH: i32 = 0x10;
const Y_UP: i32 = 0x11;
const WIDTH: i32 = 0x20;
const HEIGHT: i32 = 0x21;
const FORMAT: i32 = 0x22;
const TYPE: i32 = 0x23;
const MAX_WIDTH: i32 = 0x24;
const MAX_HEIGHT: i32 = 0x25;
const DEPTH_BITS: i32 = 0x30;
const STENCIL_BITS: i32 = 0x31;
const ACCUM_BITS: i32 = 0x32;
const PROFILE: i32 = 0x33;
const CORE_PROFILE: i32 = 0x34;
const COMPAT_PROFILE: i32 = 0x35;
const MAJOR_VERSION: i32 = 0x36;
const MINOR_VERSION: i32 = 0x37;

type Result<T> = std::result::Result<T, String>;

/// The program's buffer.
#[derive(Clone, Copy, PartialEq)]
struct Canvas {
    address: usize,
    format: PixelFormat,
    component_type: u32,
    extent: Extent,
}

/// The buffer of the last `OSMesaMakeCurrent`, and what `OSMesaPixelStore` says of it.
struct Destination {
    canvas: Option<Canvas>,
    row_length: u32,
    order: RowOrder,
}

impl Destination {
    fn layout(&self) -> Option<(usize, Layout)> {
        let canvas = self.canvas?;
        let row_length = if self.row_length == 0 { canvas.extent.width } else { self.row_length };
        let row_stride = row_length as usize * canvas.format.texel_bytes();
        let extent = Extent { width: canvas.extent.width.min(row_length), ..canvas.extent };
        Some((canvas.address, Layout::new(canvas.format, extent, row_stride, 0)?))
    }
}

struct Copier(Mutex<Destination>);

impl Presenter for Copier {
    fn follow_size(&self, _: &Surface) {}

    fn present_front(&self, surface: &Surface) {
        let destination = self.0.lock();
        let Some((address, layout)) = destination.layout() else { return };
        // SAFETY: the program keeps its buffer valid, at the size that it gave, for as long as it draws.
        let bytes = unsafe { std::slice::from_raw_parts_mut(address as *mut u8, layout.span()) };
        copy_picture(surface.buffers().front.read().view(), ImageMut::new(bytes, layout), destination.order);
    }
}

struct OsMesaContext {
    context: Arc<Context>,
    format: u32,
    buffers: Buffers,
    copier: Arc<Copier>,
    drawable: Mutex<Option<Arc<Drawable>>>,
    /// What `OSMesaGetDepthBuffer` last gave out.
    depth: Mutex<Option<Image>>,
}

static CONTEXTS: Handles<OsMesaContext> = Handles::new();

fn enter<R: Default>(function: &str, body: impl FnOnce() -> Result<R>) -> R {
    let explain = |why| crate::report::explain(format!("{function}: {why}"));
    guard(function, || body().map_err(explain).ok()).flatten().unwrap_or_default()
}

fn find(handle: Handle) -> Result<Arc<OsMesaContext>> {
    CONTEXTS.get(handle).ok_or_else(|| format!("{handle:#x} is not a context, or was destroyed"))
}

fn find_current() -> Result<Arc<OsMesaContext>> {
    CONTEXTS.get(current::names(Interface::OsMesa).context).ok_or_else(|| "no OSMesa context is current".into())
}

fn channels(format: u32) -> Result<Channels> {
    match format {
        gl::RGBA => Ok(Channels::Rgba),
        BGRA => Ok(Channels::Bgra),
        ARGB => Ok(Channels::Argb),
        gl::RGB | RGB_565 => Ok(Channels::Rgb),
        BGR => Ok(Channels::Bgr),
        _ => Err(format!("the format is {format:#x}, but must be OSMESA_RGBA, BGRA, ARGB, RGB, BGR or RGB_565")),
    }
}

fn pixel_format(format: u32, component_type: u32) -> Result<PixelFormat> {
    let encoding = match (format, component_type) {
        (RGB_565, gl::UNSIGNED_SHORT_5_6_5) => return Ok(PixelFormat::RGB565),
        (RGB_565, _) => return Err("OSMESA_RGB_565 needs the type GL_UNSIGNED_SHORT_5_6_5".into()),
        (_, gl::UNSIGNED_BYTE) => Encoding::Unorm8,
        (_, gl::UNSIGNED_SHORT) => Encoding::Unorm16,
        (_, gl::FLOAT) => Encoding::Float,
        _ => {
            return Err(format!(
                "the type is {component_type:#x}, but must be GL_UNSIGNED_BYTE, UNSIGNED_SHORT or FLOAT"
            ));
        }
    };
    Ok(PixelFormat::new(channels(format)?, encoding))
}

/// The same precision and channels, in the order that drawing is fastest in.
fn surface_format(client: PixelFormat) -> PixelFormat {
    let channels = if client.channels.count() == 4 { Channels::Rgba } else { Channels::Rgbx };
    PixelFormat::checked(channels, client.encoding).unwrap_or(client)
}

fn create(attributes: impl IntoIterator<Item = (i32, i32)>, share: Handle) -> Result<Handle> {
    let mut format = gl::RGBA;
    let mut request = Request::new(Profile::Compatibility);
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
    let share = (share != 0).then(|| find(share)).transpose()?;
    let context = Context::new(config, share.as_ref().map(|share| &*share.context))?;
    let copier = Arc::new(Copier(Mutex::new(Destination { canvas: None, row_length: 0, order: RowOrder::Same })));
    Ok(CONTEXTS.add(OsMesaContext { context, format, buffers, copier, drawable: None.into(), depth: None.into() }))
}

impl OsMesaContext {
    /// The last drawable if it suits `canvas`, else a new one.
    fn drawable_for(&self, canvas: &Canvas) -> Result<Arc<Drawable>> {
        let (color, Extent { width, height, .. }) = (surface_format(canvas.format), canvas.extent);
        let suits = |old: &Arc<Drawable>| old.surface.format.color == color && old.surface.size() == (width, height);
        if let Some(old) = self.drawable.lock().clone().filter(suits) {
            return Ok(old);
        }
        let drawable = Drawable::offscreen(Buffers { color, ..self.buffers }, width, height)?;
        drawable.surface.set_presenter(Some(self.copier.clone()));
        Ok(drawable)
    }

    fn make_current(&self, handle: Handle, canvas: Canvas) -> Result<()> {
        let drawable = self.drawable_for(&canvas)?;
        current::bind(Binding {
            interface: Interface::OsMesa,
            names: Names { context: handle, ..Names::default() },
            context: self.context.clone(),
            drawables: Some([drawable.clone(), drawable.clone()]),
        })?;
        let mut destination = self.copier.0.lock();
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

    fn surface(&self) -> Result<Arc<Surface>> {
        let drawable = self.drawable.lock().clone().ok_or("the context has never been current")?;
        Ok(drawable.surface.clone())
    }
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaCreateContext(format: u32, share: Handle) -> Handle {
    OSMesaCreateContextExt(format, 24, 8, 0, share)
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaCreateContextExt(format: u32, depth: i32, stencil: i32, accum: i32, share: Handle) -> Handle {
    let attributes = [(FORMAT, format as i32), (DEPTH_BITS, depth), (STENCIL_BITS, stencil), (ACCUM_BITS, accum)];
    enter("OSMesaCreateContext", || create(attributes, share))
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaCreateContextAttribs(attributes: Attributes<i32>, share: Handle) -> Handle {
    enter("OSMesaCreateContextAttribs", || create(attributes.pairs(0), share))
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaDestroyContext(handle: Handle) {
    enter("OSMesaDestroyContext", || {
        if handle != 0 {
            find(handle)?.copier.0.lock().canvas = None;
            if OSMesaGetCurrentContext() == handle {
                current::release_from(Interface::OsMesa);
            }
            CONTEXTS.remove(handle);
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaMakeCurrent(handle: Handle, address: usize, component_type: u32, width: i32, height: i32) -> u8 {
    enter("OSMesaMakeCurrent", || {
        if (handle, address) == (0, 0) {
            current::release_from(Interface::OsMesa);
            return Ok(1);
        }
        let context = find(handle)?;
        if address == 0 || width < 1 || height < 1 {
            return Err(format!("the buffer is {address:#x} and {width}x{height}, but must hold at least one pixel"));
        }
        let (format, extent) =
            (pixel_format(context.format, component_type)?, Extent::new(width as u32, height as u32, 1));
        context.make_current(handle, Canvas { address, format, component_type, extent }).map(|()| 1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetCurrentContext() -> Handle {
    enter("OSMesaGetCurrentContext", || Ok(current::names(Interface::OsMesa).context))
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaPixelStore(name: i32, value: i32) {
    enter("OSMesaPixelStore", || {
        let context = find_current()?;
        let mut destination = context.copier.0.lock();
        match (name, value) {
            (ROW_LENGTH, 0..) => destination.row_length = value as u32,
            (Y_UP, 0) => destination.order = RowOrder::Reversed,
            (Y_UP, _) => destination.order = RowOrder::Same,
            _ => return Err(format!("{name:#x} = {value} is not OSMESA_Y_UP, or OSMESA_ROW_LENGTH of 0 or more")),
        }
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetIntegerv(name: i32, value: Out<u32>) {
    enter("OSMesaGetIntegerv", || {
        if matches!(name, MAX_WIDTH | MAX_HEIGHT) {
            value.write(MAX_SIZE);
            return Ok(());
        }
        let context = find_current()?;
        let destination = context.copier.0.lock();
        let canvas = destination.canvas.ok_or("the context has no buffer")?;
        value.write(match name {
            WIDTH => canvas.extent.width,
            HEIGHT => canvas.extent.height,
            FORMAT => context.format,
            TYPE => canvas.component_type,
            ROW_LENGTH => destination.row_length,
            Y_UP => (destination.order == RowOrder::Same).into(),
            _ => return Err(format!("{name:#x} is not a name that OSMesa has a value for")),
        });
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetColorBuffer(
    handle: Handle,
    width: Out<u32>,
    height: Out<u32>,
    format: Out<u32>,
    at: Out<usize>,
) -> u8 {
    [width, height, format].iter().for_each(|out| out.write(0));
    at.write(0);
    enter("OSMesaGetColorBuffer", || {
        let context = find(handle)?;
        if !context.context.owner.is_another_thread() {
            context.copier.present_front(&*context.surface()?);
        }
        let canvas = context.copier.0.lock().canvas.ok_or("the context has no buffer")?;
        width.write(canvas.extent.width);
        height.write(canvas.extent.height);
        format.write(context.format);
        at.write(canvas.address);
        Ok(1)
    })
}

/// Gives a copy, in values of 16 or 32 bits that span the whole range.
#[unsafe(no_mangle)]
extern "C" fn OSMesaGetDepthBuffer(
    handle: Handle,
    width: Out<u32>,
    height: Out<u32>,
    bytes: Out<u32>,
    at: Out<usize>,
) -> u8 {
    [width, height, bytes].iter().for_each(|out| out.write(0));
    at.write(0);
    enter("OSMesaGetDepthBuffer", || {
        let context = find(handle)?;
        let stored = context.surface()?.buffers().depth_stencil.filter(|_| context.buffers.depth_bits > 0);
        let stored = stored.ok_or("the context has no depth buffer")?;
        let encoding = if context.buffers.depth_bits == 16 { Encoding::Unorm16 } else { Encoding::Unorm32 };
        let format = PixelFormat::new(Channels::Depth, encoding);
        let mut kept = context.depth.lock();
        // The same memory again, since programs keep the pointer.
        let old = kept.take().filter(|image| image.extent() == stored.extent);
        let copy =
            kept.insert(old.map_or_else(|| Image::new(format, stored.extent), Ok).map_err(|why| why.to_string())?);
        copy_picture(stored.read().view(), copy.view_mut(), context.copier.0.lock().order);
        width.write(stored.extent.width);
        height.write(stored.extent.height);
        bytes.write(format.texel_bytes() as u32);
        at.write(copy.bytes().as_ptr() as usize);
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetProcAddress(name: Text) -> Handle {
    enter("OSMesaGetProcAddress", || Ok(super::lookup(name.as_str())))
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaColorClamp(enable: u8) {
    let clamp = if enable == 0 { gl::FIXED_ONLY } else { gl::TRUE };
    // SAFETY: the command takes no pointer.
    unsafe { tepui_dispatch::current_table().glClampColor(gl::CLAMP_FRAGMENT_COLOR, clamp) };
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaPostprocess(_: Handle, _filter: Text, enable: u32) {
    if enable != 0 {
        super::entry::unimplemented("OSMesaPostprocess");
    }
}

pub fn lookup(name: &str) -> Option<Handle> {
    macro_rules! find {
        ($($function:ident)*) => {
            match name {
                $(stringify!($function) => Some($function as *const () as Handle),)*
                _ => None,
            }
        };
    }
    find!(
        OSMesaColorClamp OSMesaCreateContext OSMesaCreateContextAttribs OSMesaCreateContextExt OSMesaDestroyContext
        OSMesaGetColorBuffer OSMesaGetCurrentContext OSMesaGetDepthBuffer OSMesaGetIntegerv OSMesaGetProcAddress
        OSMesaMakeCurrent OSMesaPixelStore OSMesaPostprocess
    )
}
