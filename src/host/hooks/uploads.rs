//! The calls that make or change a texture's images, each turned into an `Upload`.

use std::ffi::c_void;

use tepui_dispatch::Command;
use tepui_state::gl;
use tepui_state::texture::{ImageRequest, Span, StorageRequest};
use tepui_state::transfer::Dimensions;

use crate::host::driver::TextureAddress::{self, Name, NameAndTarget, Target, Unit};
use crate::host::upload::{FramebufferCopy, PixelLayout, Upload, UploadKind};

type Data = *const c_void;

fn padded<const N: usize>(values: [i32; N], rest: i32) -> [i32; 3] {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(rest))
}

fn dimensions<const N: usize>() -> Dimensions {
    [Dimensions::One, Dimensions::Two, Dimensions::Three][N - 1]
}

/// The part of an `Upload` that follows from the call's sizes.
type Work = (Dimensions, UploadKind);

fn image<const N: usize>(level: i32, internal_format: u32, size: [i32; N], border: i32, pixels: PixelLayout) -> Work {
    (
        dimensions::<N>(),
        UploadKind::Image(ImageRequest { level, internal_format, size: padded(size, 1), border }, pixels),
    )
}

fn sub_image<const N: usize>(level: i32, offset: [i32; N], size: [i32; N], pixels: PixelLayout) -> Work {
    (
        dimensions::<N>(),
        UploadKind::SubImage { level, span: Span { offset: padded(offset, 0), size: padded(size, 1) }, pixels },
    )
}

fn storage<const N: usize>(levels: i32, internal_format: u32, size: [i32; N]) -> Work {
    (
        dimensions::<N>(),
        UploadKind::Storage { levels, request: StorageRequest { internal_format, size: padded(size, 1) } },
    )
}

fn upload(command: Command, address: TextureAddress, (dimensions, action): Work, data: Data) -> Upload {
    Upload { command, address, dimensions, action, data: data.cast() }
}

fn plain(format: u32, data_type: u32) -> PixelLayout {
    PixelLayout::Plain { format, data_type }
}

fn blocks(format: u32, image_size: i32) -> PixelLayout {
    PixelLayout::Blocks { format, image_size }
}

/// What a copy from the framebuffer is read as.
const READ_PIXELS: PixelLayout = PixelLayout::Plain { format: gl::RGBA, data_type: gl::FLOAT };

fn copy(command: Command, address: TextureAddress, work: Work, from: [i32; 2]) -> FramebufferCopy {
    FramebufferCopy { upload: upload(command, address, work, Data::default()), from }
}

/// The calls of one way to name a texture and one number of dimensions. A call that does not exist is left out.
macro_rules! uploads {
    ($(mod $module:ident: $named:tt => $address:expr, $offset:tt $size:tt, $($kind:ident $name:ident),+;)*) => {
        $(mod $module {
            use super::*;

            $(mod $kind {
                use super::*;

                $kind!($name $named $address, $offset $size);
            })+

            pub const HOOKS: &[Hooks] = &[$($kind::HOOKS),+];
        })*

        pub const HOOKS: &[&[Hooks]] = &[$($module::HOOKS),*];
    };
}

type Hooks = &'static [(Command, *const c_void)];

macro_rules! plain_image {
    ($name:ident ($($named:ident),+) $address:expr, $offset:tt ($($size:ident),+)) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ level: i32, internal: i32, $($size: i32,)+ border: i32, format: u32, ty: u32, data: Data) {
                let work = image(level, internal as u32, [$($size),+], border, plain(format, ty));
                host.upload(&upload(command, $address, work, data), &forward);
            }
        }
    };
}

macro_rules! block_image {
    ($name:ident ($($named:ident),+) $address:expr, $offset:tt ($($size:ident),+)) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ level: i32, format: u32, $($size: i32,)+ border: i32, bytes: i32, data: Data) {
                let work = image(level, format, [$($size),+], border, blocks(format, bytes));
                host.upload(&upload(command, $address, work, data), &forward);
            }
        }
    };
}

macro_rules! plain_part {
    ($name:ident ($($named:ident),+) $address:expr, ($($offset:ident),+) ($($size:ident),+)) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ level: i32, $($offset: i32,)+ $($size: i32,)+ format: u32, ty: u32, data: Data) {
                let work = sub_image(level, [$($offset),+], [$($size),+], plain(format, ty));
                host.upload(&upload(command, $address, work, data), &forward);
            }
        }
    };
}

macro_rules! block_part {
    ($name:ident ($($named:ident),+) $address:expr, ($($offset:ident),+) ($($size:ident),+)) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ level: i32, $($offset: i32,)+ $($size: i32,)+ format: u32, bytes: i32, data: Data) {
                let work = sub_image(level, [$($offset),+], [$($size),+], blocks(format, bytes));
                host.upload(&upload(command, $address, work, data), &forward);
            }
        }
    };
}

macro_rules! immutable {
    ($name:ident ($($named:ident),+) $address:expr, $offset:tt ($($size:ident),+)) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ levels: i32, format: u32, $($size: i32),+) {
                let work = storage(levels, format, [$($size),+]);
                host.upload(&upload(command, $address, work, Data::default()), &forward);
            }
        }
    };
}

macro_rules! copy_image {
    ($name:ident ($($named:ident),+) $address:expr, $offset:tt $size:tt) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ level: i32, format: u32, left: i32, bottom: i32, width: i32, height: i32, border: i32) {
                let work = image(level, format, [width, height], border, READ_PIXELS);
                host.copy_from_framebuffer(&copy(command, $address, work, [left, bottom]), &forward);
            }
        }
    };
}

macro_rules! copy_part {
    ($name:ident ($($named:ident),+) $address:expr, ($($offset:ident),+) $size:tt) => {
        hooks! { |host, command, forward|
            fn $name($($named: u32,)+ level: i32, $($offset: i32,)+ left: i32, bottom: i32, width: i32, height: i32) {
                let size = std::array::from_fn(|axis| [width, height, 1][axis]);
                let work = sub_image(level, [$($offset),+], size, READ_PIXELS);
                host.copy_from_framebuffer(&copy(command, $address, work, [left, bottom]), &forward);
            }
        }
    };
}

uploads! {
    mod bound_1d: (target) => Target(target), (x) (width),
        plain_image glTexImage1D, block_image glCompressedTexImage1D, plain_part glTexSubImage1D,
        block_part glCompressedTexSubImage1D, immutable glTexStorage1D;
    mod bound_2d: (target) => Target(target), (x, y) (width, height),
        plain_image glTexImage2D, block_image glCompressedTexImage2D, plain_part glTexSubImage2D,
        block_part glCompressedTexSubImage2D, immutable glTexStorage2D, copy_image glCopyTexImage2D,
        copy_part glCopyTexSubImage2D;
    mod bound_3d: (target) => Target(target), (x, y, z) (width, height, depth),
        plain_image glTexImage3D, block_image glCompressedTexImage3D, plain_part glTexSubImage3D,
        block_part glCompressedTexSubImage3D, immutable glTexStorage3D, copy_part glCopyTexSubImage3D;
    mod named_1d: (name) => Name(name), (x) (width),
        plain_part glTextureSubImage1D, block_part glCompressedTextureSubImage1D, immutable glTextureStorage1D;
    mod named_2d: (name) => Name(name), (x, y) (width, height),
        plain_part glTextureSubImage2D, block_part glCompressedTextureSubImage2D, immutable glTextureStorage2D,
        copy_part glCopyTextureSubImage2D;
    mod named_3d: (name) => Name(name), (x, y, z) (width, height, depth),
        plain_part glTextureSubImage3D, block_part glCompressedTextureSubImage3D, immutable glTextureStorage3D,
        copy_part glCopyTextureSubImage3D;
    mod named_ext_1d: (name, target) => NameAndTarget(name, target), (x) (width),
        plain_image glTextureImage1DEXT, block_image glCompressedTextureImage1DEXT, plain_part glTextureSubImage1DEXT,
        block_part glCompressedTextureSubImage1DEXT, immutable glTextureStorage1DEXT;
    mod named_ext_2d: (name, target) => NameAndTarget(name, target), (x, y) (width, height),
        plain_image glTextureImage2DEXT, block_image glCompressedTextureImage2DEXT, plain_part glTextureSubImage2DEXT,
        block_part glCompressedTextureSubImage2DEXT, immutable glTextureStorage2DEXT,
        copy_image glCopyTextureImage2DEXT, copy_part glCopyTextureSubImage2DEXT;
    mod named_ext_3d: (name, target) => NameAndTarget(name, target), (x, y, z) (width, height, depth),
        plain_image glTextureImage3DEXT, block_image glCompressedTextureImage3DEXT, plain_part glTextureSubImage3DEXT,
        block_part glCompressedTextureSubImage3DEXT, immutable glTextureStorage3DEXT,
        copy_part glCopyTextureSubImage3DEXT;
    mod unit_1d: (unit, target) => Unit(unit, target), (x) (width),
        plain_image glMultiTexImage1DEXT, block_image glCompressedMultiTexImage1DEXT,
        plain_part glMultiTexSubImage1DEXT, block_part glCompressedMultiTexSubImage1DEXT;
    mod unit_2d: (unit, target) => Unit(unit, target), (x, y) (width, height),
        plain_image glMultiTexImage2DEXT, block_image glCompressedMultiTexImage2DEXT,
        plain_part glMultiTexSubImage2DEXT, block_part glCompressedMultiTexSubImage2DEXT,
        copy_image glCopyMultiTexImage2DEXT, copy_part glCopyMultiTexSubImage2DEXT;
    mod unit_3d: (unit, target) => Unit(unit, target), (x, y, z) (width, height, depth),
        plain_image glMultiTexImage3DEXT, block_image glCompressedMultiTexImage3DEXT,
        plain_part glMultiTexSubImage3DEXT, block_part glCompressedMultiTexSubImage3DEXT,
        copy_part glCopyMultiTexSubImage3DEXT;
}
