//! The rows for FXT1, ATC and PVRTC, on random blocks. No crate has FXT1, ATC's explicit alpha or PVRTC 2.

use crate::support::{Random, block_count};
use crate::{Case, Decode, EXTENT, SIZE};
use tepui_texel::block::{BlockFormat, PvrtcRate};
use texture2ddecoder::{decode_atc_rgb4, decode_atc_rgba8, decode_pvrtc_2bpp, decode_pvrtc_4bpp};

type Peer = fn(&[u8], usize, usize, &mut [u32]) -> Result<(), &'static str>;

const ROWS: [(&str, BlockFormat, Option<Peer>); 8] = [
    ("FXT1", BlockFormat::Fxt1 { alpha: true }, None),
    ("ATC RGB", BlockFormat::AtcRgb, Some(decode_atc_rgb4)),
    ("ATC explicit alpha", BlockFormat::AtcExplicitAlpha, None),
    ("ATC interpolated alpha", BlockFormat::AtcInterpolatedAlpha, Some(decode_atc_rgba8)),
    ("PVRTC 1, 2 bits", BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp2, alpha: true }, Some(decode_pvrtc_2bpp)),
    ("PVRTC 1, 4 bits", BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp4, alpha: true }, Some(decode_pvrtc_4bpp)),
    ("PVRTC 2, 2 bits", BlockFormat::Pvrtc2 { rate: PvrtcRate::Bpp2 }, None),
    ("PVRTC 2, 4 bits", BlockFormat::Pvrtc2 { rate: PvrtcRate::Bpp4 }, None),
];

pub const ENCODERS: [(&str, BlockFormat); 2] =
    [("FXT1 RGB", BlockFormat::Fxt1 { alpha: false }), ("FXT1 RGBA", BlockFormat::Fxt1 { alpha: true })];

pub fn cases() -> impl Iterator<Item = Case> {
    ROWS.into_iter().map(|(name, format, peer)| {
        let blocks = Random(1).blocks(format, block_count(format, EXTENT));
        let peers = peer.map(|peer| ("texture2ddecoder", bound(peer, &blocks))).into_iter().collect();
        Case { name: name.into(), format, output: format.decoded(), blocks, peers }
    })
}

fn bound(peer: Peer, blocks: &[u8]) -> Decode {
    let blocks = blocks.to_vec();
    Box::new(move |out| peer(&blocks, SIZE as usize, SIZE as usize, bytemuck::cast_slice_mut(out)).unwrap())
}
