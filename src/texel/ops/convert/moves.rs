//! Which source channel each destination channel takes.

use crate::codec::{self, ChannelSource};
use crate::{Field, Luminance, PixelFormat};

/// A conversion in which each field of the destination comes from one of the source, or is a constant.
pub struct Moves {
    pub from: PixelFormat,
    pub to: PixelFormat,
    sources: [ChannelSource<Field>; 4],
}

impl Moves {
    pub fn new(from: PixelFormat, to: PixelFormat, luminance: Luminance) -> Self {
        Self { from, to, sources: codec::sources(from, luminance) }
    }

    pub fn iter(&self) -> impl Iterator<Item = (ChannelSource<Field>, Field)> {
        self.to.fields().map(|field| match codec::slot(self.to, field.channel) {
            ChannelSource::Field(slot) => (self.sources[slot], field),
            ChannelSource::Zero => (ChannelSource::Zero, field),
            ChannelSource::One => (ChannelSource::One, field),
        })
    }
}
