//! The decoder for every block and every processor.

use super::color::{HALF_ONE, half_of_logarithm, half_of_unorm16, unorm8_of_half, unorm8_of_unorm16, unorm16_of_sum};
use super::endpoints::{Endpoints, value_count};
use super::footprint::{Footprint, MAX_TEXELS};
use super::header::{Header, VoidExtentColor};
use super::sequence::SequenceValues;
use super::tile::{Block, DecodeMode, Tile};

#[inline(never)]
pub fn decode_block(block: &Block, footprint: &Footprint, output: DecodeMode, tile: Tile) {
    let block = u128::from_le_bytes(*block);
    let Some(header) = Header::parse(block, footprint) else {
        return fill(VoidExtentColor::parse(block, footprint), footprint.shape.volume(), output, tile);
    };
    let lines = PartitionLines::new(&header, block, output);
    match (output, header.has_hdr()) {
        // With the 0x80 that sRGB appends to each endpoint, the top byte is the rounded sum.
        (DecodeMode::Srgb8, _) => lines.paint(tile.bytes(), |sums, _| sums.map(|sum| ((sum + 32) >> 6) as u8)),
        (DecodeMode::Unorm8, false) => lines.paint(tile.bytes(), |sums, _| sums.map(unorm8_of_sum)),
        (DecodeMode::Half, false) => {
            lines.paint(tile.halves(), |sums, _| sums.map(|sum| half_of_unorm16(unorm16_of_sum(sum))))
        }
        (DecodeMode::Unorm8, true) => {
            lines.paint(tile.bytes(), |sums, line| mixed_halves(sums, line).map(unorm8_of_half))
        }
        (DecodeMode::Half, true) => lines.paint(tile.halves(), mixed_halves),
    }
}

#[inline(always)]
fn unorm8_of_sum(sum: u32) -> u8 {
    static ALL: [u8; 1 << 14] = table!(|sum| unorm8_of_unorm16(unorm16_of_sum(sum as u32)), 0);
    ALL[sum as usize % ALL.len()]
}

#[inline(always)]
fn mixed_halves(sums: [u32; 4], line: &Endpoints) -> [u16; 4] {
    std::array::from_fn(|channel| {
        if channel < line.hdr_channels {
            half_of_logarithm((((sums[channel] << 4) + 32) >> 6) as u16)
        } else {
            half_of_unorm16(unorm16_of_sum(sums[channel]))
        }
    })
}

fn fill(color: VoidExtentColor, texels: usize, output: DecodeMode, tile: Tile) {
    let bytes = match (color, output) {
        (VoidExtentColor::Unorm16(color), DecodeMode::Half) => {
            return tile.halves()[..texels].fill(color.map(half_of_unorm16));
        }
        (VoidExtentColor::Half(color), DecodeMode::Half) => return tile.halves()[..texels].fill(color),
        (VoidExtentColor::Error, DecodeMode::Half) => {
            return tile.halves()[..texels].fill([HALF_ONE, 0, HALF_ONE, HALF_ONE]);
        }
        (VoidExtentColor::Unorm16(color), DecodeMode::Srgb8) => color.map(|value| (value >> 8) as u8),
        (VoidExtentColor::Unorm16(color), DecodeMode::Unorm8) => color.map(unorm8_of_unorm16),
        (VoidExtentColor::Half(color), DecodeMode::Unorm8) => color.map(unorm8_of_half),
        (VoidExtentColor::Half(_), DecodeMode::Srgb8) | (VoidExtentColor::Error, _) => [0xFF, 0, 0xFF, 0xFF],
    };
    tile.bytes()[..texels].fill(bytes);
}

/// Each partition's line through colour space, and how far along it each texel lies.
struct PartitionLines<'a> {
    header: &'a Header<'a>,
    endpoints: [Endpoints; 4],
    planes: [[u8; MAX_TEXELS]; 2],
}

impl<'a> PartitionLines<'a> {
    #[inline(always)]
    fn new(header: &'a Header<'a>, block: u128, output: DecodeMode) -> Self {
        let mut lines = Self { header, endpoints: Default::default(), planes: [[0; _]; 2] };
        let mut values: SequenceValues = [0; _];
        header.colors(block).read(&mut values);
        let (colors, mut first) = (header.color_range.colors(), 0);
        for (partition, line) in lines.endpoints.iter_mut().enumerate().take(header.partitions.into()) {
            let mode = header.endpoint_mode(partition);
            *line = Endpoints::decode(mode, std::array::from_fn(|index| colors[usize::from(values[first + index])]));
            if output == DecodeMode::Srgb8 && line.hdr_channels != 0 {
                *line = Endpoints::MAGENTA;
            }
            first += value_count(mode);
        }

        header.weights(block).read(&mut values);
        let (weights, plane_count) = (header.mode.range.weights(), 1 + usize::from(header.mode.dual_plane));
        for (index, plane) in lines.planes.iter_mut().enumerate().take(plane_count) {
            let stored = values[index..header.mode.weight_count.into()].iter().step_by(plane_count);
            plane.iter_mut().zip(stored).for_each(|(weight, value)| *weight = weights[usize::from(value % 32)]);
            if !header.infill.is_identity {
                let grid = std::array::from_fn(|point| plane[point]);
                plane.iter_mut().zip(&header.infill.taps).for_each(|(weight, taps)| *weight = taps.weight(&grid));
            }
        }
        lines
    }

    /// `finish` takes a texel's weighted sums of endpoints, in 64ths.
    #[inline(always)]
    fn paint<T>(&self, texels: &mut [T], finish: impl Fn([u32; 4], &Endpoints) -> T) {
        let planes: [_; 4] =
            std::array::from_fn(|channel| &self.planes[usize::from(channel as u8 == self.header.second_plane_channel)]);
        for (index, texel) in texels.iter_mut().enumerate().take(self.header.infill.taps.len().min(MAX_TEXELS)) {
            let line = &self.endpoints[self.header.pattern.partition(index)];
            let sums = std::array::from_fn(|channel| {
                let weight = u32::from(planes[channel][index]);
                u32::from(line.ends[0][channel]) * (64 - weight) + u32::from(line.ends[1][channel]) * weight
            });
            *texel = finish(sums, line);
        }
    }
}
