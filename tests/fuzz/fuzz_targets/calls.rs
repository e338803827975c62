//! Sequences of texture, buffer and framebuffer calls. None may panic, and one that fails may change no image.

#![no_main]

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use tepui_state::buffer::{BufferTarget, Usage};
use tepui_state::format::{ClientFormat, Components, DataType, FORMATS};
use tepui_state::framebuffer::{FramebufferTarget, FramebufferUse, TextureSelection};
use tepui_state::object::UnreservedNames;
use tepui_state::output::Rectangle;
use tepui_state::texture::sampler::Filter;
use tepui_state::texture::{ImageCorner, ImageRequest, Part, Span, StorageRequest, TextureTarget, ViewRequest};
use tepui_state::transfer::{ClientSink, ClientSource, Dimensions, PixelStore};
use tepui_state::{Api, Context, ContextConfig, GlEnum, Parameter, Result, ShareGroup, gl};

const NAMES: u32 = 6;
const TAME: i32 = 20;

/// The fuzzer's bytes, as arguments. Past their end come zeros.
struct Input<'a>(std::slice::Iter<'a, u8>);

impl Input<'_> {
    fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    /// Small, or else past every limit.
    fn number(&mut self) -> i32 {
        match self.byte() {
            byte @ ..=245 => i32::from(byte) % TAME,
            _ => self.pick(&[-1, i32::MIN, i32::MAX, i32::MAX - 3, 1 << 30, 65537]),
        }
    }

    /// The numbers of the axes that a call has, then `filler`.
    fn axes(&mut self, dimensions: Dimensions, filler: i32) -> [i32; 3] {
        [1, 2, 3].map(|axis| if axis <= dimensions as u8 { self.number() } else { filler })
    }

    fn span(&mut self, dimensions: Dimensions) -> Span {
        Span { offset: self.axes(dimensions, 0), size: self.axes(dimensions, 1) }
    }

    fn name(&mut self) -> u32 {
        u32::from(self.byte()) % NAMES
    }

    fn format(&mut self) -> u32 {
        let others = [gl::RGBA, gl::RGB, gl::LUMINANCE, gl::COMPRESSED_RGBA, gl::DEPTH_STENCIL, 3];
        // One byte would leave almost no room for the others.
        let row = usize::from(u16::from_le_bytes([self.byte(), self.byte()])) % (FORMATS.len() * 5 / 4);
        FORMATS.get(row).map_or_else(|| self.pick(&others), |format| format.gl)
    }

    fn client(&mut self, api: Api) -> Result<ClientFormat> {
        ClientFormat::parse(api, self.pick(Components::ALL).to_gl(), self.pick(DataType::ALL).to_gl())
    }

    fn target(&mut self) -> u32 {
        let others = [gl::TEXTURE_CUBE_MAP_POSITIVE_X, gl::TEXTURE_CUBE_MAP_NEGATIVE_Z, gl::PROXY_TEXTURE_3D];
        TextureTarget::ALL.get(usize::from(self.byte() % 14)).map_or_else(|| self.pick(&others), |it| it.to_gl())
    }
}

/// The client's memory, or with a pixel buffer bound an offset. It holds any pixels that tame numbers describe.
struct Memory {
    address: usize,
    bytes: Vec<u8>,
}

impl ClientSource for Memory {
    fn address(&self) -> usize {
        self.address
    }

    fn bytes(&self, range: Range<usize>) -> &[u8] {
        &self.bytes[range]
    }
}

impl ClientSink for Memory {
    fn address(&self) -> usize {
        self.address
    }

    fn capacity(&self) -> Option<i32> {
        self.bytes.len().try_into().ok()
    }

    fn bytes(&mut self, range: Range<usize>) -> &mut [u8] {
        &mut self.bytes[range]
    }
}

/// Whether the storage modes keep an upload inside `Memory`. Leaving it would be the client's own fault.
fn may_upload(context: &Context) -> bool {
    let PixelStore { row_length, image_height, skip, .. } = context.unpack;
    let tame = skip.iter().chain([&row_length, &image_height]).all(|mode| *mode < TAME as u32);
    tame || context.buffer_binding(BufferTarget::PixelUnpack).is_some()
}

fn image_call(context: &Context, input: &mut Input, memory: &mut Memory) -> Result<()> {
    let (api, kind, level) = (context.api, input.byte(), input.number() % 4);
    let dimensions = input.pick(&[Dimensions::Two, Dimensions::Three, Dimensions::One]);
    if kind % 16 < 3 {
        let image_target = context.target_to_define(input.target(), dimensions)?;
        let (internal_format, size) = (input.format(), input.axes(dimensions, 1));
        let request = ImageRequest { level, internal_format, size, border: input.pick(&[0, 0, 0, 1]) };
        return match kind % 16 {
            0 if may_upload(context) => context.tex_image(&image_target, request, input.client(api)?, memory),
            1 if may_upload(context) => {
                context.compressed_tex_image(&image_target, request, 8 * i32::from(input.byte()), memory)
            }
            _ if dimensions == Dimensions::Three || image_target.at.part == Part::Proxy => Ok(()),
            _ => context.copy_tex_image(&image_target, request, [input.number(), input.number()]),
        };
    }
    let image_target = match input.byte() % 2 {
        0 => context.bound_pixels(input.target(), None)?,
        _ => context.named_pixels(input.name(), None)?,
    };
    let span = input.span(image_target.at.dimensions());
    match kind % 16 {
        3 | 4 if may_upload(context) => context.tex_sub_image(&image_target, level, span, input.client(api)?, memory),
        5 | 6 if may_upload(context) => context.compressed_tex_sub_image(
            &image_target,
            level,
            span,
            input.format(),
            8 * i32::from(input.byte()),
            memory,
        ),
        7 => context.get_tex_image(&image_target, level, None, input.client(api)?, memory),
        8 => context.get_tex_image(&image_target, level, Some(span), input.client(api)?, memory),
        9 => context.get_compressed_tex_image(&image_target, level, input.pick(&[None, Some(span)]), memory),
        10 => context.clear_tex_image(&image_target, level, Some(span), input.client(api)?, Some(&memory.bytes[..16])),
        11 => {
            let span = Span { size: [span.size[0], span.size[1], 1], ..span };
            context.copy_tex_sub_image(&image_target, level, span, [input.number(), input.number()])
        }
        12 => context.generate_mipmap(&context.named_target(input.name(), |at| at.target.has_mipmaps())?),
        13 => {
            let pname = input.pick(&[gl::TEXTURE_BASE_LEVEL, gl::TEXTURE_MAX_LEVEL, gl::GENERATE_MIPMAP]);
            context.set_texture_parameter(&image_target, pname, Parameter::Integers(&[input.number()]))
        }
        _ => {
            let image_target = context.named_target(input.name(), |at| at.target.takes_pixels())?;
            let size = input.axes(image_target.at.target.dimensions(), 1);
            context.tex_storage(&image_target, level + 1, StorageRequest { internal_format: input.format(), size })
        }
    }
}

fn buffer_call(context: &mut Context, input: &mut Input, memory: &Memory) -> Result<()> {
    let target = input.pick(&[BufferTarget::PixelUnpack, BufferTarget::PixelPack]);
    let (kind, name) = (input.byte() % 8, input.name());
    let [offset, size] = [0; 2].map(|_| input.number() as isize * 16);
    match kind {
        0 => context.bind_buffer(target, name),
        1 => context.named_buffer(name)?.set_data(usize::from(input.byte()) * 64, None, Usage::StaticDraw),
        2 => context.named_buffer(name)?.set_storage(4096, Some(&memory.bytes[..4096]), input.byte().into()),
        3 => context.named_buffer(name)?.map_range(context.api, offset, size, input.byte().into()).map(drop),
        4 => context.named_buffer(name)?.unmap(),
        5 => context.named_buffer(name)?.copy_from(&context.named_buffer(input.name())?, offset, 0, size),
        6 => {
            let (format, client) = (input.format(), input.client(context.api)?);
            context.named_buffer(name)?.clear(context.api, format, Some((offset, size)), client, None)
        }
        _ => {
            context.delete_buffer(name);
            Ok(())
        }
    }
}

fn framebuffer_call(context: &mut Context, input: &mut Input, memory: &mut Memory) -> Result<()> {
    let (read, draw) = (context.framebuffer(FramebufferUse::Read), context.framebuffer(FramebufferUse::Draw));
    let mask = input.pick(&[gl::COLOR_BUFFER_BIT, gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT]);
    let [from, to] = [0; 2].map(|_| [0; 4].map(|_| input.number()));
    match input.byte() % 5 {
        0 => context.bind_framebuffer(input.pick(FramebufferTarget::ALL), input.name(), UnreservedNames::Accept),
        1 => {
            let point = input.pick(&[gl::COLOR_ATTACHMENT0, gl::DEPTH_ATTACHMENT, gl::STENCIL_ATTACHMENT]);
            let selection = input.pick(&[TextureSelection::Everything, TextureSelection::Layer(from[0])]);
            context.attach_texture(&draw, point, input.name(), from[1] % 3, selection)
        }
        2 => context.clear(mask),
        3 => context.blit([&read, &draw], [from, to], mask, input.pick(Filter::ALL)),
        _ => {
            context.read_pixels(Rectangle::new(from[0], from[1], from[2], from[3])?, input.client(context.api)?, memory)
        }
    }
}

fn call(context: &mut Context, input: &mut Input, memory: &mut Memory) -> Result<()> {
    memory.address = input.pick(&[4, 4, 0, 1, 256, usize::MAX]);
    match input.byte() % 16 {
        0 | 1 => context.bind_texture(context.api.parse("target", input.target())?, input.name()),
        2 => {
            let first = input.pick(&[
                gl::UNPACK_SWAP_BYTES,
                gl::PACK_SWAP_BYTES,
                gl::PACK_SKIP_IMAGES,
                gl::UNPACK_COMPRESSED_BLOCK_WIDTH,
            ]);
            context.set_pixel_store(first + u32::from(input.byte() % 8), input.number().into())
        }
        3 => buffer_call(context, input, memory),
        4 | 5 => framebuffer_call(context, input, memory),
        6 => {
            let [from, to] = [0; 2].map(|_| {
                let (name, target, level) = (input.name(), input.target(), input.number() % 3);
                ImageCorner { name, target, level, offset: input.axes(Dimensions::Three, 0) }
            });
            context.copy_image(from, to, input.axes(Dimensions::Three, 1))
        }
        7 => {
            let (mut name, original) = ([0], input.name());
            context.delete_texture(input.name());
            context.shared.textures.borrow_mut().reserve(&mut name)?;
            let [min_level, level_count, min_layer, layer_count] = [0; 4].map(|_| input.number() as u32);
            let (target, internal_format) = (input.target(), input.format());
            let request =
                ViewRequest { target, original, internal_format, min_level, level_count, min_layer, layer_count };
            // The deletion is a change of its own, so a refusal here is no failed call.
            context.texture_view(name[0], request).or(Ok(()))
        }
        _ => image_call(context, input, memory),
    }
}

fn fingerprint(context: &Context) -> u64 {
    let mut hasher = DefaultHasher::new();
    for name in 1..NAMES {
        let textures = context.shared.textures.borrow();
        let Some(texture) = textures.get(name).map(|texture| texture.borrow()) else { continue };
        let slots = (0..4).flat_map(|level| (0..texture.target.faces()).map(move |face| (level, face)));
        for image in slots.filter_map(|(level, face)| texture.image(level, face)) {
            (image.format.gl, image.extent, image.read().view().bytes()).hash(&mut hasher);
        }
    }
    hasher.finish()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = Input(bytes.iter());
    let api = input.pick(&[Api::Compatibility, Api::Compatibility, Api::Es3, Api::Es2]);
    let mut context = Context::new(ContextConfig::new(api), ShareGroup::new());
    let mut memory = Memory { address: 0, bytes: [bytes, &[0xA5]].concat().repeat(1 + (1 << 19) / (bytes.len() + 1)) };
    while input.0.len() > 0 {
        let before = fingerprint(&context);
        if let Err(error) = call(&mut context, &mut input, &mut memory) {
            assert!(fingerprint(&context) == before, "an image changed despite {error}");
        }
    }
});
