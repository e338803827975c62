//! Generated pictures for judging the encoders. The benchmarks use this file too.

use crate::support::{Random, from_channels};
use tepui_texel::block::DecodedFormat;

#[derive(Clone, Copy, Debug)]
pub enum Picture {
    /// Slow ramps in every channel.
    Gradients,
    /// Noise at many scales, mostly in brightness, as in a photograph.
    Clouds,
    /// Flat discs with hard edges, as in a drawing.
    Discs,
}

impl Picture {
    pub const ALL: [Self; 3] = [Self::Gradients, Self::Clouds, Self::Discs];

    /// A square of `size` texels that uses the whole range of `texels`, or for half floats twelve stops.
    pub fn draw(self, size: u32, texels: DecodedFormat) -> Vec<u8> {
        let one = f32::from(texels.one());
        let store = |value: f32| match texels {
            DecodedFormat::Rgba16Float => one + (value - 0.5) * 12.0 * 1024.0,
            _ if texels.is_signed() => (value * 2.0 - 1.0) * one,
            _ => value * one,
        };
        let values = (0..size * size).flat_map(|place| self.color((place % size) as f32, (place / size) as f32));
        from_channels(&values.map(|value| store(value.clamp(0.0, 1.0)).round() as i32).collect::<Vec<_>>(), texels)
    }

    fn color(self, x: f32, y: f32) -> [f32; 4] {
        match self {
            Self::Gradients => [x / 41.0, y / 29.0, (x + y) / 67.0, (x - y) / 53.0].map(|at| 0.5 + 0.5 * at.sin()),
            Self::Clouds => {
                let brightness = clouds(x, y, 4) - 0.5;
                [0, 1, 2, 3].map(|c| if c == 3 { clouds(x, y, c) } else { 0.25 + brightness + 0.5 * clouds(x, y, c) })
            }
            Self::Discs => {
                let (column, row) = ((x / 13.0).floor(), (y / 13.0).floor());
                let inside = (x - column * 13.0 - 6.0).hypot(y - row * 13.0 - 6.0) < 5.0;
                [0, 1, 2, 3].map(|c| if inside { lattice(column, row, c) } else { lattice(0.0, (y / 50.0).floor(), c) })
            }
        }
    }
}

fn lattice(x: f32, y: f32, layer: u64) -> f32 {
    Random((x as u64) << 40 | (y as u64) << 16 | layer).below(1 << 16) as f32 / 65535.0
}

fn clouds(x: f32, y: f32, layer: u64) -> f32 {
    let octave = |number: u64| {
        let period = (64 >> number) as f32;
        let (x, y) = (x / period, y / period);
        let corner = |right: f32, down: f32| {
            let share = (1.0 - (x.fract() - right).abs()) * (1.0 - (y.fract() - down).abs());
            share * (lattice(x.floor() + right, y.floor() + down, layer * 8 + number) - 0.5)
        };
        (corner(0.0, 0.0) + corner(1.0, 0.0) + corner(0.0, 1.0) + corner(1.0, 1.0)) * 0.6f32.powi(number as i32 + 1)
    };
    0.5 + (0..6).map(octave).sum::<f32>()
}
