//! The calls that make or change a texture's images, each turned into an `Upload`.

use std::ffi::c_void;

use tepui_dispatch::Command;
use tepui_state::texture::{ImageRequest, Span, StorageRequest};
use tepui_state::transfer::Dimensions;

use crate::host::context::HostContext;
use crate::host::driver::TextureAddress::{self, Name, Target};
use crate::host::upload::{PixelLayout, Upload, UploadKind};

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

/// The eight calls of one number of dimensions.
macro_rules! uploads {
    (
        mod $module:ident($($offset:ident),+; $($size:ident),+):
        $image:ident $sub_image:ident $named_sub_image:ident $storage:ident $named_storage:ident
        $compressed:ident $compressed_sub:ident $named_compressed_sub:ident
    ) => {
        mod $module {
            use super::*;

            hooks! {
                |host, command, forward|

                fn $image(target: u32, level: i32, internal: i32, $($size: i32,)+ border: i32, format: u32, ty: u32, data: Data) {
                    let work = image(level, internal as u32, [$($size),+], border, plain(format, ty));
                    host.upload(&upload(command, Target(target), work, data), &forward);
                }

                fn $compressed(target: u32, level: i32, format: u32, $($size: i32,)+ border: i32, bytes: i32, data: Data) {
                    let work = image(level, format, [$($size),+], border, blocks(format, bytes));
                    host.upload(&upload(command, Target(target), work, data), &forward);
                }

                fn $sub_image(target: u32, level: i32, $($offset: i32,)+ $($size: i32,)+ format: u32, ty: u32, data: Data) {
                    let work = sub_image(level, [$($offset),+], [$($size),+], plain(format, ty));
                    host.upload(&upload(command, Target(target), work, data), &forward);
                }

                fn $named_sub_image(name: u32, level: i32, $($offset: i32,)+ $($size: i32,)+ format: u32, ty: u32, data: Data) {
                    let work = sub_image(level, [$($offset),+], [$($size),+], plain(format, ty));
                    host.upload(&upload(command, Name(name), work, data), &forward);
                }

                fn $compressed_sub(target: u32, level: i32, $($offset: i32,)+ $($size: i32,)+ format: u32, bytes: i32, data: Data) {
                    let work = sub_image(level, [$($offset),+], [$($size),+], blocks(format, bytes));
                    host.upload(&upload(command, Target(target), work, data), &forward);
                }

                fn $named_compressed_sub(name: u32, level: i32, $($offset: i32,)+ $($size: i32,)+ format: u32, bytes: i32, data: Data) {
                    let work = sub_image(level, [$($offset),+], [$($size),+], blocks(format, bytes));
                    host.upload(&upload(command, Name(name), work, data), &forward);
                }

                fn $storage(target: u32, levels: i32, format: u32, $($size: i32),+) {
                    let work = storage(levels, format, [$($size),+]);
                    host.upload(&upload(command, Target(target), work, Data::default()), &forward);
                }

                fn $named_storage(name: u32, levels: i32, format: u32, $($size: i32),+) {
                    let work = storage(levels, format, [$($size),+]);
                    host.upload(&upload(command, Name(name), work, Data::default()), &forward);
                }
            }
        }
    };
}

uploads! {
    mod one(x; width):
    glTexImage1D glTexSubImage1D glTextureSubImage1D glTexStorage1D glTextureStorage1D
    glCompressedTexImage1D glCompressedTexSubImage1D glCompressedTextureSubImage1D
}

uploads! {
    mod two(x, y; width, height):
    glTexImage2D glTexSubImage2D glTextureSubImage2D glTexStorage2D glTextureStorage2D
    glCompressedTexImage2D glCompressedTexSubImage2D glCompressedTextureSubImage2D
}

uploads! {
    mod three(x, y, z; width, height, depth):
    glTexImage3D glTexSubImage3D glTextureSubImage3D glTexStorage3D glTextureStorage3D
    glCompressedTexImage3D glCompressedTexSubImage3D glCompressedTextureSubImage3D
}

pub const HOOKS: [&[(&str, *const c_void)]; 3] = [one::HOOKS, two::HOOKS, three::HOOKS];
