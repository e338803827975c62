//! One channel of BC4 or BC5, which is also BC3's alpha.

use super::line::{ColorPoints, Ends, Quantizer, Steps};
use super::texels::BlockChannel;
use super::wide::Wide;
use super::writer::{BlockWriter, Blocks, Candidate};
use crate::block::DecodedFormat;
use crate::block::tables::rgtc::range;

#[derive(Clone, Copy)]
struct ChannelRange {
    least: f32,
    greatest: f32,
}

impl<V: Wide> Quantizer<V, 1> for ChannelRange {
    #[inline(always)]
    fn quantize(self, [[first], [second]]: Ends<V, 1>) -> Ends<V, 1> {
        [[first.clamp(self.least, self.greatest).round()], [second.clamp(self.least, self.greatest).round()]]
    }
}

#[inline(always)]
pub fn channel<V: Wide>(values: &BlockChannel<V>, input: DecodedFormat) -> Blocks {
    let [least, greatest] = range(input).map(|end| end as f32);
    let range = ChannelRange { least, greatest };
    // With six steps, the ends of the range have indices of their own.
    let mut inside = *values;
    for value in &mut inside {
        *value = value.is_below(greatest) - value.is_below(least + 1.0);
    }
    let eight = line(ColorPoints::of_channel(values, &[V::splat(1.0); 16]), 8, range);
    eight.or_better(line(ColorPoints::of_channel(values, &inside), 6, range)).blocks
}

#[inline(always)]
fn line<V: Wide>(points: ColorPoints<V, 1>, count: u32, range: ChannelRange) -> Candidate<V> {
    let mut fit = points.fit(Steps::even(count), range);
    // The endpoints' order selects the number of steps.
    fit.reverse_where(((fit.ends[0][0] - fit.ends[1][0]) * if count == 8 { 1.0 } else { -1.0 }).is_below(0.0));

    let mut writer = BlockWriter::new();
    writer.put_byte(0, fit.ends[0][0]);
    writer.put_byte(8, fit.ends[1][0]);
    for texel in 0..16 {
        let extreme = V::splat(7.0) - points.channels[0][texel].is_below(range.greatest);
        writer.put(16 + 3 * texel, points.counted[texel].choose(fit.ends_first_index(texel), extreme));
    }
    Candidate { blocks: writer.finish(64), error: fit.error }
}
