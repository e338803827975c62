//! Pixel transfer: scales, biases and maps (GL 3.3 sections 3.7.3 and 3.7.6).

use crate::legacy::limits::PIXEL_MAP_SIZE;
use crate::value::Queried;
use crate::{Context, Parameter, Result, ensure, enums, gl, gl_enum, queries};
use tepui_texel::HookRow;

gl_enum! {
    pub enum PixelMap {
        Index = PIXEL_MAP_I_TO_I,
        Stencil = PIXEL_MAP_S_TO_S,
        IndexToRed = PIXEL_MAP_I_TO_R,
        IndexToGreen = PIXEL_MAP_I_TO_G,
        IndexToBlue = PIXEL_MAP_I_TO_B,
        IndexToAlpha = PIXEL_MAP_I_TO_A,
        Red = PIXEL_MAP_R_TO_R,
        Green = PIXEL_MAP_G_TO_G,
        Blue = PIXEL_MAP_B_TO_B,
        Alpha = PIXEL_MAP_A_TO_A,
    }
}

impl PixelMap {
    pub fn holds_indexes(self) -> bool {
        matches!(self, Self::Index | Self::Stencil)
    }

    pub fn check_size(self, size: i32) -> Result<usize> {
        let fits = (1..=PIXEL_MAP_SIZE as i32).contains(&size);
        ensure!(fits, InvalidValue, "mapsize is {size}, but must lie between 1 and {PIXEL_MAP_SIZE}");
        let fits = (self as usize) >= Self::Red as usize || size.count_ones() == 1;
        ensure!(fits, InvalidValue, "mapsize is {size}, but {self} needs a power of two");
        Ok(size as usize)
    }
}

const SCALES: [u32; 5] = [gl::RED_SCALE, gl::GREEN_SCALE, gl::BLUE_SCALE, gl::ALPHA_SCALE, gl::DEPTH_SCALE];
const BIASES: [u32; 5] = [gl::RED_BIAS, gl::GREEN_BIAS, gl::BLUE_BIAS, gl::ALPHA_BIAS, gl::DEPTH_BIAS];
const DEPTH: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub struct TransferModes {
    scales: [f32; 5],
    biases: [f32; 5],
    index_shift: i32,
    index_offset: i32,
    maps_colors: bool,
    maps_stencil: bool,
}

impl TransferModes {
    const NEUTRAL: Self = Self {
        scales: [1.0; 5],
        biases: [0.0; 5],
        index_shift: 0,
        index_offset: 0,
        maps_colors: false,
        maps_stencil: false,
    };
}

pub struct Transfer {
    pub(in crate::legacy) modes: TransferModes,
    pub zoom: [f32; 2],
    /// An empty one stands for the single zero that each starts with.
    maps: [Vec<f32>; PixelMap::Alpha as usize + 1],
}

impl Default for Transfer {
    fn default() -> Self {
        Self { modes: TransferModes::NEUTRAL, zoom: [1.0; 2], maps: Default::default() }
    }
}

impl Transfer {
    pub fn set(&mut self, pname: u32, param: Parameter) -> Result<()> {
        let modes = &mut self.modes;
        let among = |names: [u32; 5]| names.iter().position(|&name| name == pname);
        match (pname, among(SCALES), among(BIASES)) {
            (gl::MAP_COLOR, ..) => modes.maps_colors = param.float() != 0.0,
            (gl::MAP_STENCIL, ..) => modes.maps_stencil = param.float() != 0.0,
            (gl::INDEX_SHIFT, ..) => modes.index_shift = param.integer(),
            (gl::INDEX_OFFSET, ..) => modes.index_offset = param.integer(),
            (_, Some(index), _) => modes.scales[index] = param.float(),
            (_, _, Some(index)) => modes.biases[index] = param.float(),
            _ => return Err(enums::unknown("pname", pname)),
        }
        Ok(())
    }

    /// The number of entries has passed `check_size`.
    pub fn set_map(&mut self, map: PixelMap, entries: impl Iterator<Item = f32>) {
        let entries = entries.map(|entry| match map {
            PixelMap::Index => entry,
            PixelMap::Stencil => entry.round(),
            _ => entry.clamp(0.0, 1.0),
        });
        self.maps[map as usize] = entries.collect();
    }

    pub fn map(&self, map: PixelMap) -> &[f32] {
        self.entries(map as usize)
    }

    fn entries(&self, map: usize) -> &[f32] {
        if self.maps[map].is_empty() { &[0.0] } else { &self.maps[map] }
    }

    /// Whether colours, depths and stencil values all pass unchanged.
    #[inline]
    pub fn is_neutral(&self) -> bool {
        self.modes == TransferModes::NEUTRAL
    }

    fn look_up(&self, map: usize, index: i64) -> f32 {
        let entries = self.entries(map);
        entries[index as usize & (entries.len() - 1)]
    }

    fn shift_and_offset(&self, index: f64) -> f64 {
        index * 2f64.powi(self.modes.index_shift.clamp(-64, 64)) + f64::from(self.modes.index_offset)
    }

    /// What a colour index becomes. No other transfer applies to the result.
    pub fn color_of_index(&self, index: f64) -> [f32; 4] {
        let index = self.shift_and_offset(index).floor() as i64;
        std::array::from_fn(|channel| self.look_up(PixelMap::IndexToRed as usize + channel, index))
    }

    pub fn apply(&self, row: HookRow) {
        let TransferModes { scales, biases, maps_colors, maps_stencil, .. } = self.modes;
        match row {
            HookRow::Color(colors) => {
                for (channel, value) in colors.iter_mut().flat_map(|color| color.iter_mut().enumerate()) {
                    *value = *value * scales[channel] + biases[channel];
                    if maps_colors {
                        let entries = self.entries(PixelMap::Red as usize + channel);
                        *value = entries[(value.clamp(0.0, 1.0) * (entries.len() - 1) as f32).round() as usize];
                    }
                }
            }
            HookRow::Depth(depths) => {
                let [scale, bias] = [scales[DEPTH], biases[DEPTH]].map(f64::from);
                depths.iter_mut().for_each(|depth| *depth = *depth * scale + bias);
            }
            HookRow::Stencil(values) => {
                for value in values {
                    let index = self.shift_and_offset((*value).into()).floor() as i64;
                    *value = if maps_stencil { self.look_up(PixelMap::Stencil as usize, index) as i64 } else { index }
                        as u32;
                }
            }
        }
    }
}

pub(in crate::legacy) fn query(context: &Context, pname: u32) -> Queried {
    let transfer = &context.legacy.transfer;
    let modes = &transfer.modes;
    let factors = SCALES.into_iter().zip(modes.scales).chain(BIASES.into_iter().zip(modes.biases));
    let factor = factors.filter(|&(name, _)| name == pname).map(|(_, value)| value.into()).next();
    let map = pname.wrapping_sub(gl::PIXEL_MAP_I_TO_I_SIZE) as usize;
    factor.or((map < transfer.maps.len()).then(|| transfer.entries(map).len().into())).or(queries!(context, pname, {
        MAP_COLOR => modes.maps_colors,
        MAP_STENCIL => modes.maps_stencil,
        INDEX_SHIFT => modes.index_shift,
        INDEX_OFFSET => modes.index_offset,
        ZOOM_X => transfer.zoom[0],
        ZOOM_Y => transfer.zoom[1],
    }))
}
