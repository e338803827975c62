//! OSMesa's interface: rendering into the program's own buffer.

#![allow(non_snake_case)]

mod canvas;
mod context;
mod depth;
mod enums;

use std::sync::Arc;

use tepui_state::{Presenter, gl};
use tepui_texel::Extent;

use super::arguments::{Attributes, Out, Text};
use super::config::MAX_SIZE;
use super::current::{self, WinsysApi};
use super::entry::guard;
use super::handles::{Handle, Handles};
use super::picture::RowOrder;
use canvas::{Canvas, pixel_format};
use context::OsMesaContext;
use enums::*;

type Result<T> = std::result::Result<T, String>;

static CONTEXTS: Handles<OsMesaContext> = Handles::new();

fn enter<R: Default>(function: &str, body: impl FnOnce() -> Result<R>) -> R {
    let explain = |why| crate::report::explain(format!("{function}: {why}"));
    guard(function, || body().map_err(explain).ok()).flatten().unwrap_or_default()
}

fn find(handle: Handle) -> Result<Arc<OsMesaContext>> {
    CONTEXTS.get(handle).ok_or_else(|| format!("{handle:#x} is not a context, or was destroyed"))
}

fn find_current() -> Result<Arc<OsMesaContext>> {
    CONTEXTS.get(current::names(WinsysApi::OsMesa).context).ok_or_else(|| "no OSMesa context is current".into())
}

fn create(attributes: impl IntoIterator<Item = (i32, i32)>, share: Handle) -> Result<Handle> {
    let share = (share != 0).then(|| find(share)).transpose()?;
    Ok(CONTEXTS.add(OsMesaContext::new(attributes, share.as_deref())?))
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
            find(handle)?.copier.color.lock().canvas = None;
            if OSMesaGetCurrentContext() == handle {
                current::release_from(WinsysApi::OsMesa);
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
            current::release_from(WinsysApi::OsMesa);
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
    enter("OSMesaGetCurrentContext", || Ok(current::names(WinsysApi::OsMesa).context))
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaPixelStore(name: i32, value: i32) {
    enter("OSMesaPixelStore", || {
        let context = find_current()?;
        let mut destination = context.copier.color.lock();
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
        let destination = context.copier.color.lock();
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
        let canvas = context.copier.color.lock().canvas.ok_or("the context has no buffer")?;
        width.write(canvas.extent.width);
        height.write(canvas.extent.height);
        format.write(context.format);
        at.write(canvas.address);
        Ok(1)
    })
}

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
        let surface = context.surface()?;
        let stored = surface.buffers().depth_stencil.filter(|_| context.buffers.depth_bits > 0);
        let stored = stored.ok_or("the context has no depth buffer")?;
        current::finish_pass();
        let address = surface.between_draws(|| context.copier.depth.lock().lend(&stored));
        at.write(address.map_err(|why| why.to_string())?);
        width.write(stored.extent.width);
        height.write(stored.extent.height);
        bytes.write(depth::bytes_per_value(&stored) as u32);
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
