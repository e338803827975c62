//! The hooks for whole textures, for display lists and for the debug callback.

use std::ffi::c_void;

use tepui_dispatch::types::GLDEBUGPROC;
use tepui_state::texture::{ImageCorner, ViewRequest};

use crate::api::legacy::list::{list_offset, name_bytes};
use crate::host::callback::{Listener, relay};
use crate::host::driver::TextureAddress::{Name, NameAndTarget, Target, Unit};
use crate::host::mirror::Snapshot;

hooks! {
    |host, command, forward|

    fn glDeleteTextures(count: i32, names: *const u32) {
        // First, since once the host has freed a name another thread may be given it.
        if count > 0 && !names.is_null() {
            (0..count as usize).for_each(|index| host.shared.mirror.forget(names.add(index).read_unaligned()));
        }
        forward();
    }

    fn glEGLImageTargetTexture2DOES(target: u32, image: *mut c_void) {
        let Some(mirrored) = host.supplied_level(Target(target), 0) else { return forward() };
        host.set_errors_aside(command.name());
        forward();
        match host.driver.take_error() {
            Some(code) => host.keep_host_error(command.name(), code),
            None => Snapshot::empty().restore(&mut mirrored.texture().borrow_mut()),
        }
    }

    fn glGenerateMipmap(target: u32) {
        host.generate_mipmap(command, Target(target), &forward);
    }

    fn glGenerateTextureMipmap(name: u32) {
        host.generate_mipmap(command, Name(name), &forward);
    }

    fn glGenerateTextureMipmapEXT(name: u32, target: u32) {
        host.generate_mipmap(command, NameAndTarget(name, target), &forward);
    }

    fn glGenerateMultiTexMipmapEXT(unit: u32, target: u32) {
        host.generate_mipmap(command, Unit(unit, target), &forward);
    }

    fn glTextureView(
        name: u32, target: u32, original: u32, internal_format: u32, min_level: u32, level_count: u32, min_layer: u32,
        layer_count: u32
    ) {
        host.set_errors_aside(command.name());
        let request = ViewRequest { target, original, internal_format, min_level, level_count, min_layer, layer_count };
        host.texture_view(name, request).map_or_else(forward, |outcome| host.report(command, outcome));
    }

    fn glCopyImageSubData(
        source: u32, source_target: u32, source_level: i32, x: i32, y: i32, z: i32,
        name: u32, target: u32, level: i32, u: i32, v: i32, w: i32, width: i32, height: i32, depth: i32
    ) {
        if host.shared.mirror.is_empty() {
            return forward();
        }
        host.set_errors_aside(command.name());
        let from = ImageCorner { name: source, target: source_target, level: source_level, offset: [x, y, z] };
        let to = ImageCorner { name, target, level, offset: [u, v, w] };
        host.copy_image(from, to, [width, height, depth]).map_or_else(forward, |outcome| host.report(command, outcome));
    }

    fn glNewList(name: u32, mode: u32) {
        forward();
        host.follow_list();
    }

    fn glEndList() {
        forward();
        host.follow_list();
    }

    fn glDeleteLists(first: u32, count: i32) {
        forward();
        if count > 0 {
            host.forget_lists(first, first.saturating_add(count as u32 - 1));
        }
    }

    fn glCallList(name: u32) {
        host.call_list(name);
    }

    fn glCallLists(count: i32, kind: u32, names: *const c_void) {
        let size = name_bytes(kind).filter(|_| count > 0 && !names.is_null() && !host.shared.scripts.is_empty());
        let offsets = size.map(|size| {
            let bytes = std::slice::from_raw_parts(names.cast::<u8>(), size * count as usize);
            bytes.chunks(size).map(|bytes| list_offset(kind, bytes)).collect()
        });
        if !offsets.is_some_and(|offsets| host.call_lists(offsets)) {
            forward();
        }
    }

    fn glDebugMessageCallback(function: GLDEBUGPROC, user_parameter: *const c_void) {
        host.listener.set(function.map(|_| Listener::new(function, user_parameter)));
        match host.listener.get() {
            Some(listener) => host.driver.gl.glDebugMessageCallback(Some(relay), std::ptr::from_ref(listener).cast()),
            None => forward(),
        }
    }
}
