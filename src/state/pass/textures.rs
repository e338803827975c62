//! The textures that a pass samples, as they were when its draws were made.

use super::target::DrawTarget;
use crate::Result;
use crate::hazard::StoreId;
use crate::image::{ImageReader, StoredImage};
use crate::texture::{BufferTexels, Parameters};
use smallvec::SmallVec;
use std::sync::Arc;
use tepui_base::Bytes;
use tepui_texel::sample::{self, BoundTexture, DecodedImage, ShaderTexture};
use tepui_texel::{Extent, Image, ImageRef, Layout, NumericType, Region};

/// A texture under a sampler, with no tie to either object.
pub struct PreparedTexture {
    pub view: sample::TextureView,
    pub sampler: sample::Sampler,
    pub parameters: Parameters,
    /// Of the result, which an incomplete texture must give too.
    pub kind: NumericType,
    pub texels: PreparedTexels,
}

pub enum PreparedTexels {
    /// None if the texture is incomplete.
    Images(Vec<StoredImage>),
    /// Looked up for each draw, since a buffer's store may be replaced while the texture stays the same.
    Buffer(BufferTexels),
}

impl PreparedTexture {
    pub fn images(&self) -> &[StoredImage] {
        match &self.texels {
            PreparedTexels::Images(images) => images,
            PreparedTexels::Buffer(_) => &[],
        }
    }

    /// About what it would take in the cache of decoded texels.
    pub fn decoded_bytes(&self) -> usize {
        let compressed = self.images().iter().filter(|image| image.format.is_compressed());
        compressed.map(|image| image.extent.volume().unwrap_or_default() * image.format.texel().texel_bytes()).sum()
    }
}

pub struct HeldTexture {
    pub texture: Arc<PreparedTexture>,
    /// A buffer texture's store, and where and how its texels lie there.
    buffer: Option<(Arc<Bytes>, usize, Layout)>,
}

impl HeldTexture {
    #[inline]
    pub fn new(texture: &Arc<PreparedTexture>) -> Self {
        let buffer = match &texture.texels {
            PreparedTexels::Images(_) => None,
            PreparedTexels::Buffer(texels) => {
                let layout = Layout::tight(texels.format.storage, Extent::new(texels.texel_count() as u32, 1, 1));
                let buffer = texels.range.buffer.as_ref().zip(layout);
                buffer.map(|(buffer, layout)| (buffer.borrow().bytes.clone(), texels.bytes().start, layout))
            }
        };
        Self { texture: texture.clone(), buffer }
    }

    /// The same for two that sample alike, for as long as one of them lives.
    pub fn id(&self) -> [usize; 2] {
        [Arc::as_ptr(&self.texture).addr(), self.buffer.as_ref().map_or(0, |(bytes, ..)| Arc::as_ptr(bytes).addr())]
    }

    pub fn reads(&self, store: StoreId) -> bool {
        self.texture.images().iter().any(|image| image.store_id() == store)
            || self.buffer.as_ref().is_some_and(|(bytes, ..)| Arc::as_ptr(bytes).cast() == store)
    }
}

/// Texels that stay put while a pass is painted.
enum BorrowedTexels<'a> {
    Image(ImageReader<'a>),
    /// The texel cache's snapshot of a store that is also drawn to, and the image in it that is read.
    Snapshot(Arc<DecodedImage>, &'a StoredImage),
    /// Stands in for a snapshot that the cache has no room for.
    Copy(Image),
    Buffer(ImageRef<'a>),
}

impl<'a> BorrowedTexels<'a> {
    fn of(image: &'a StoredImage, target: &DrawTarget) -> Result<Self> {
        let reader = image.read_settled();
        Ok(if !target.shares_a_store_with(image) {
            Self::Image(reader)
        } else if let Some(store) = sample::snapshot(reader.store()) {
            Self::Snapshot(store, image)
        } else {
            Self::Copy(Image::copy_of(reader.view())?)
        })
    }

    fn view(&self) -> ImageRef<'_> {
        match self {
            Self::Image(reader) => reader.view(),
            Self::Snapshot(store, image) => {
                let region = image.in_store(Region::whole(image.extent));
                store.texels().view().region(region).reinterpret(image.format.storage)
            }
            Self::Copy(image) => image.view(),
            Self::Buffer(texels) => *texels,
        }
    }
}

/// Calls `action` with the textures, ready to be sampled while `target` is drawn to. No other pass writes them.
pub fn with_textures<R>(
    textures: &[HeldTexture],
    target: &DrawTarget,
    action: impl FnOnce(&[&dyn ShaderTexture]) -> Result<R>,
) -> Result<R> {
    if textures.is_empty() {
        return action(&[]);
    }
    let mut borrowed: SmallVec<[BorrowedTexels; 12]> = SmallVec::new();
    for HeldTexture { texture, buffer } in textures {
        let texels = buffer.as_ref().map(|(bytes, start, layout)| ImageRef::new(&bytes[*start..], *layout));
        borrowed.extend(texels.map(BorrowedTexels::Buffer));
        for image in texture.images() {
            borrowed.push(BorrowedTexels::of(image, target)?);
        }
    }
    let mut rest = &borrowed[..];
    let bind = |HeldTexture { texture, buffer }: &HeldTexture| match rest
        .split_off(..texture.images().len() + usize::from(buffer.is_some()))
    {
        None | Some([]) => BoundTexture::incomplete(texture.kind),
        Some(own) => {
            let images = own.iter().map(|texels| texture.parameters.as_sampled(texels.view()));
            BoundTexture::new(&texture.view, &texture.sampler, images)
        }
    };
    let bound: SmallVec<[BoundTexture; 2]> = textures.iter().map(bind).collect();
    action(&bound.iter().map(|bound| bound as &dyn ShaderTexture).collect::<SmallVec<[_; 8]>>())
}
