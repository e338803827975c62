//! The one `EGLDeviceEXT`: the processor.

use std::ffi::CStr;

use super::display::EglDisplay;
use super::enums::*;
use super::objects::device;
use crate::winsys::arguments::Out;
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::handles::Handle;

/// From `EGL_EXT_device_query_name`, which is newer than our copy of the registry.
const EGL_RENDERER_EXT: i32 = 0x335F;

fn check(handle: Handle) -> Result<()> {
    require!(handle == device(), EGL_BAD_DEVICE_EXT, "{handle:#x} is not the device that eglQueryDevicesEXT returns");
    Ok(())
}

pub fn query_devices_ext(room: i32, devices: Out<Handle>, count: Out<i32>) -> Result<()> {
    require!(!count.is_null(), EGL_BAD_PARAMETER, "num_devices is NULL");
    require!(devices.is_null() || room > 0, EGL_BAD_PARAMETER, "max_devices is {room}, but must be at least 1");
    devices.write(device());
    count.write(1);
    Ok(())
}

pub fn query_device_attrib_ext(device: Handle, attribute: i32, _value: Out<isize>) -> Result<()> {
    check(device)?;
    Err(failure!(EGL_BAD_ATTRIBUTE, "{} was asked for, but this device has no attributes", name_of(attribute)))
}

pub fn query_device_string_ext(device: Handle, name: i32) -> Result<&'static CStr> {
    check(device)?;
    match name {
        EGL_EXTENSIONS => Ok(c"EGL_EXT_device_query_name EGL_MESA_device_software"),
        EGL_VENDOR => Ok(crate::winsys::VENDOR),
        EGL_RENDERER_EXT => Ok(crate::winsys::RENDERER),
        _ => {
            Err(failure!(EGL_BAD_PARAMETER, "{} is not EGL_EXTENSIONS, EGL_VENDOR or EGL_RENDERER_EXT", name_of(name)))
        }
    }
}

pub fn query_display_attrib_ext(display: Handle, attribute: i32, value: Out<isize>) -> Result<()> {
    EglDisplay::initialized(display)?;
    require!(attribute == EGL_DEVICE_EXT, EGL_BAD_ATTRIBUTE, "{} is not EGL_DEVICE_EXT", name_of(attribute));
    value.write(device() as isize);
    Ok(())
}
