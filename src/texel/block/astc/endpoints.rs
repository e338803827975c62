//! "Endpoint Interpretation": a partition's colour values become the two ends of its line.

/// Red, green, blue and alpha.
type EndpointColor = [i32; 4];

/// An LDR channel holds 8 bits, and an HDR one 12 bits of a logarithm.
#[derive(Clone, Copy, Default)]
pub struct Endpoints {
    pub ends: [[u16; 4]; 2],
    /// How many channels, from red on, are HDR.
    pub hdr_channels: usize,
}

const OPAQUE: i32 = 0xFF;
const HDR_ONE: i32 = 0x780;

/// How many values an endpoint mode takes.
#[inline(always)]
pub const fn value_count(mode: usize) -> usize {
    (mode / 4 + 1) * 2
}

impl Endpoints {
    pub const MAGENTA: Self = Self { ends: [[0xFF, 0, 0xFF, 0xFF]; 2], hdr_channels: 0 };

    /// `values` are unquantized. Those past the mode's count are ignored.
    #[inline(always)]
    pub fn decode(mode: usize, values: [u8; 8]) -> Self {
        let v = values.map(i32::from);
        let gray = |level, alpha| [level, level, level, alpha];
        let (ends, hdr_channels) = match mode {
            0 => ([gray(v[0], OPAQUE), gray(v[1], OPAQUE)], 0),
            1 => {
                let base = v[0] >> 2 | v[1] & 0xC0;
                ([gray(base, OPAQUE), gray(base + (v[1] & 0x3F), OPAQUE)], 0)
            }
            2 => (hdr_large_range(v[0], v[1]).map(|level| gray(level, HDR_ONE)), 4),
            3 => (hdr_small_range(v[0], v[1]).map(|level| gray(level, HDR_ONE)), 4),
            4 => ([gray(v[0], v[2]), gray(v[1], v[3])], 0),
            5 => (base_and_offset(gray(v[0], v[2]), gray(v[1], v[3])), 0),
            6 => (base_and_scale(v, [OPAQUE; 2]), 0),
            7 => (hdr_base_and_scale(v), 4),
            8 => (contract_if_falling([[v[0], v[2], v[4], OPAQUE], [v[1], v[3], v[5], OPAQUE]]), 0),
            9 => {
                let ends = base_and_offset([v[0], v[2], v[4], 0], [v[1], v[3], v[5], 0]);
                (with_alpha(contract_if_falling(ends), [OPAQUE; 2]), 0)
            }
            10 => (base_and_scale(v, [v[4], v[5]]), 0),
            11 => (hdr_direct(v), 4),
            12 => (contract_if_falling([[v[0], v[2], v[4], v[6]], [v[1], v[3], v[5], v[7]]]), 0),
            13 => (contract_if_falling(base_and_offset([v[0], v[2], v[4], v[6]], [v[1], v[3], v[5], v[7]])), 0),
            14 => (with_alpha(hdr_direct(v), [v[6], v[7]]), 3),
            _ => (with_alpha(hdr_direct(v), hdr_alpha(v[6], v[7])), 4),
        };
        let limit = if hdr_channels == 0 { 0xFF } else { 0xFFF };
        let clamp = |end: EndpointColor| [0, 1, 2, 3].map(|channel| end[channel].clamp(0, limit) as u16);
        Self { ends: [clamp(ends[0]), clamp(ends[1])], hdr_channels }
    }
}

fn sign_extend(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}

fn with_alpha(mut ends: [EndpointColor; 2], alpha: [i32; 2]) -> [EndpointColor; 2] {
    [ends[0][3], ends[1][3]] = alpha;
    ends
}

/// The base's top bit travels in the offset's byte.
fn base_and_offset(bases: EndpointColor, offsets: EndpointColor) -> [EndpointColor; 2] {
    let first: EndpointColor = std::array::from_fn(|channel| bases[channel] >> 1 | offsets[channel] & 0x80);
    [first, std::array::from_fn(|channel| first[channel] + sign_extend(offsets[channel] >> 1, 6))]
}

fn base_and_scale([red, green, blue, scale, ..]: [i32; 8], alpha: [i32; 2]) -> [EndpointColor; 2] {
    [[(red * scale) >> 8, (green * scale) >> 8, (blue * scale) >> 8, alpha[0]], [red, green, blue, alpha[1]]]
}

/// Storing the brighter end first signals that red and green are to be pulled halfway to blue.
fn contract_if_falling([first, second]: [EndpointColor; 2]) -> [EndpointColor; 2] {
    let brightness = |[red, green, blue, _]: EndpointColor| red + green + blue;
    let contract = |[red, green, blue, alpha]: EndpointColor| [(red + blue) >> 1, (green + blue) >> 1, blue, alpha];
    if brightness(second) >= brightness(first) { [first, second] } else { [contract(second), contract(first)] }
}

fn hdr_large_range(v0: i32, v1: i32) -> [i32; 2] {
    if v1 >= v0 { [v0 << 4, v1 << 4] } else { [(v1 << 4) + 8, (v0 << 4) - 8] }
}

fn hdr_small_range(v0: i32, v1: i32) -> [i32; 2] {
    let (shift, offset_mask) = if v0 & 0x80 != 0 { (2, 0x1F) } else { (1, 0x0F) };
    let base = (v1 & !offset_mask) << 4 | (v0 & 0x7F) << shift;
    [base, base + ((v1 & offset_mask) << shift)]
}

/// ORs each spare bit, given as a value and a position in it, into the field and position that `places` has for it.
fn place_spare_bits<const N: usize>(fields: &mut [i32], spare: [(i32, u32); N], places: [(usize, u32); N]) {
    for ((value, from), (field, to)) in spare.into_iter().zip(places) {
        fields[field] |= (value >> from & 1) << to;
    }
}

/// The largest channel is stored in red's place.
fn restore_major(mut ends: [EndpointColor; 2], major: i32) -> [EndpointColor; 2] {
    ends.iter_mut().for_each(|end| end.swap(0, major as usize));
    ends
}

/// Endpoint mode 7.
fn hdr_base_and_scale([v0, v1, v2, v3, ..]: [i32; 8]) -> [EndpointColor; 2] {
    const R: usize = 0;
    const G: usize = 1;
    const B: usize = 2;
    const S: usize = 3;
    /// The bits of red, and where the spare bits go.
    const LAYOUTS: [(u32, [(usize, u32); 7]); 6] = [
        (11, [(R, 9), (R, 8), (R, 7), (R, 10), (R, 6), (S, 6), (S, 5)]),
        (11, [(R, 8), (G, 5), (R, 7), (B, 5), (R, 6), (R, 10), (R, 9)]),
        (10, [(R, 9), (R, 8), (R, 7), (R, 6), (S, 7), (S, 6), (S, 5)]),
        (9, [(R, 8), (G, 5), (R, 7), (B, 5), (R, 6), (S, 6), (S, 5)]),
        (8, [(G, 6), (G, 5), (B, 6), (B, 5), (R, 6), (R, 7), (S, 5)]),
        (7, [(G, 6), (G, 5), (B, 6), (B, 5), (R, 6), (S, 6), (S, 5)]),
    ];
    let (major, layout) = match (v1 >> 7 | v2 >> 7 << 1, v0 >> 6) {
        (3, 3) => (0, 5),
        (3, major) => (major, 4),
        both => both,
    };
    let (red_bits, places) = LAYOUTS[layout as usize];
    let mut fields = [v0 & 0x3F, v1 & 0x1F, v2 & 0x1F, v3 & 0x1F];
    place_spare_bits(&mut fields, [(v1, 6), (v1, 5), (v2, 6), (v2, 5), (v3, 7), (v3, 6), (v3, 5)], places);
    let [red, green, blue, scale] = fields.map(|field| field << (12 - red_bits));
    let (green, blue) = if layout == 5 { (green, blue) } else { (red - green, red - blue) };
    restore_major([[red - scale, green - scale, blue - scale, HDR_ONE], [red, green, blue, HDR_ONE]], major)
}

/// For each layout of endpoint mode 11: the bits of each d, and where the spare bits go among a, b0, b1, c, d0 and d1.
pub const HDR_DIRECT_LAYOUTS: [(u32, [(usize, u32); 6]); 8] = {
    const A: usize = 0;
    const B0: usize = 1;
    const B1: usize = 2;
    const C: usize = 3;
    const D0: usize = 4;
    const D1: usize = 5;
    [
        (7, [(B0, 6), (B1, 6), (D0, 6), (D1, 6), (D0, 5), (D1, 5)]),
        (6, [(B0, 6), (B1, 6), (B0, 7), (B1, 7), (D0, 5), (D1, 5)]),
        (7, [(A, 9), (C, 6), (D0, 6), (D1, 6), (D0, 5), (D1, 5)]),
        (6, [(B0, 6), (B1, 6), (A, 9), (C, 6), (D0, 5), (D1, 5)]),
        (5, [(B0, 6), (B1, 6), (B0, 7), (B1, 7), (A, 9), (A, 10)]),
        (6, [(A, 9), (A, 10), (C, 7), (C, 6), (D0, 5), (D1, 5)]),
        (5, [(B0, 6), (B1, 6), (A, 11), (C, 6), (A, 9), (A, 10)]),
        (6, [(A, 9), (A, 10), (A, 11), (C, 6), (D0, 5), (D1, 5)]),
    ]
};

/// Endpoint mode 11, and the colour of modes 14 and 15.
fn hdr_direct([v0, v1, v2, v3, v4, v5, ..]: [i32; 8]) -> [EndpointColor; 2] {
    let major = v4 >> 7 | v5 >> 7 << 1;
    if major == 3 {
        return [[v0 << 4, v2 << 4, (v4 & 0x7F) << 5, HDR_ONE], [v1 << 4, v3 << 4, (v5 & 0x7F) << 5, HDR_ONE]];
    }
    let layout = v1 >> 7 | v2 >> 7 << 1 | v3 >> 7 << 2;
    let (d_bits, places) = HDR_DIRECT_LAYOUTS[layout as usize];
    let mut fields = [v0 | (v1 & 0x40) << 2, v2 & 0x3F, v3 & 0x3F, v1 & 0x3F, v4 & 0x1F, v5 & 0x1F];
    place_spare_bits(&mut fields, [(v2, 6), (v3, 6), (v4, 6), (v5, 6), (v4, 5), (v5, 5)], places);
    fields[4..].iter_mut().for_each(|d| *d = sign_extend(*d, d_bits));
    let [a, b0, b1, c, d0, d1] = fields.map(|field| field << (3 - layout / 2));
    restore_major([[a - c, a - b0 - c - d0, a - b1 - c - d1, HDR_ONE], [a, a - b0, a - b1, HDR_ONE]], major)
}

/// The alpha of endpoint mode 15.
fn hdr_alpha(v6: i32, v7: i32) -> [i32; 2] {
    let layout = (v6 >> 7 | v7 >> 7 << 1) as u32;
    let (low, high) = (v6 & 0x7F, v7 & 0x7F);
    if layout == 3 {
        return [low << 5, high << 5];
    }
    let base = low | high << (layout + 1) & 0x780;
    [base << (4 - layout), (base + sign_extend(high, 6 - layout)) << (4 - layout)]
}
