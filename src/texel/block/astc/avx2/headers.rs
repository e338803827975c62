//! The headers of the commonest blocks, parsed once. With one partition and one plane, a header follows from the block
//! mode and the endpoint mode alone.

use once_cell::race::OnceBox;

use crate::block::astc::footprint::Footprint;
use crate::block::astc::grid_size::GridSize;
use crate::block::astc::header::Header;
use crate::block::astc::sequence::field;

/// By endpoint mode. `None` where a block has to be parsed.
type SimpleHeaders = [Option<Header<'static>>; 16];

pub struct HeaderCache {
    footprint: &'static Footprint,
    by_block_mode: [OnceBox<SimpleHeaders>; 2048],
}

impl HeaderCache {
    pub fn get(footprint: &'static Footprint) -> &'static Self {
        static ALL: [OnceBox<HeaderCache>; GridSize::COUNT] = [const { OnceBox::new() }; _];
        ALL[footprint.shape.index()]
            .get_or_init(|| Box::new(Self { footprint, by_block_mode: [const { OnceBox::new() }; _] }))
    }

    /// Sets `header` to `None` for a block that only the portable decoder takes.
    #[inline(always)]
    pub fn parse(&self, block: u128, header: &mut Option<Header<'static>>) {
        let low = block as u32;
        let block_mode = field(low, 0, 11);
        let simple = self.by_block_mode[block_mode as usize].get_or_init(|| self.simple_headers(block_mode));
        match &simple[field(low, 13, 4) as usize] {
            simple @ Some(_) if field(low, 11, 2) == 0 => *header = *simple,
            _ => *header = self.parse_anew(block),
        }
    }

    #[inline(never)]
    fn parse_anew(&self, block: u128) -> Option<Header<'static>> {
        Header::parse(block, self.footprint).filter(|header| !header.has_hdr())
    }

    #[cold]
    fn simple_headers(&self, block_mode: u32) -> Box<SimpleHeaders> {
        Box::new(std::array::from_fn(|endpoint_mode| {
            self.parse_anew(u128::from(block_mode) | (endpoint_mode as u128) << 13)
                .filter(|header| !header.mode.dual_plane)
        }))
    }
}
