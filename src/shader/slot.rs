//! Input and output slots: the numbered scalars that stages exchange with each other and with the rasterizer.

/// One 32-bit input or output. A vector takes consecutive slots: see [`Slot::at`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u16);

impl Slot {
    /// Vertex attributes: 16 generic ones, and as many for the conventional ones of the compatibility profile.
    pub const ATTRIBUTES: usize = 32;
    /// Scalars for the varyings that a shader declares itself.
    pub const VARYINGS: usize = 128;
    pub const CLIP_DISTANCES: usize = 8;
    pub const TEX_COORDS: usize = 8;
    pub const COLORS: usize = 8;

    // Outputs of vertex and geometry shaders, and inputs of the stage that follows.
    pub const POSITION: Self = Self(0);
    pub const POINT_SIZE: Self = Self::POSITION.at(4);
    pub const CLIP_DISTANCE: Self = Self::POINT_SIZE.at(1);
    pub const CLIP_VERTEX: Self = Self::CLIP_DISTANCE.at(Self::CLIP_DISTANCES);
    /// An integer.
    pub const LAYER: Self = Self::CLIP_VERTEX.at(4);
    /// An integer. A geometry shader finds its own number in this slot of vertex 0.
    pub const PRIMITIVE_ID: Self = Self::LAYER.at(1);
    /// A float, zero for an edge that is not drawn.
    pub const EDGE_FLAG: Self = Self::PRIMITIVE_ID.at(1);
    /// The primary colour, then the secondary. A fragment shader finds here those of the face that shows.
    pub const FRONT_COLOR: Self = Self::EDGE_FLAG.at(1);
    /// The primary colour, then the secondary.
    pub const BACK_COLOR: Self = Self::FRONT_COLOR.at(8);
    pub const FOG_COORD: Self = Self::BACK_COLOR.at(8);
    /// Four slots for each unit.
    pub const TEX_COORD: Self = Self::FOG_COORD.at(1);
    pub const VARYING: Self = Self::TEX_COORD.at(4 * Self::TEX_COORDS);

    // Inputs of vertex shaders.
    /// Four slots for each attribute.
    pub const ATTRIBUTE: Self = Self::VARYING.at(Self::VARYINGS);
    pub const VERTEX_ID: Self = Self::ATTRIBUTE.at(4 * Self::ATTRIBUTES);
    pub const INSTANCE_ID: Self = Self::VERTEX_ID.at(1);

    // Inputs of fragment shaders.
    /// Window x, y and z, and 1/w. The origin is the lower left corner and pixel centres lie at halves.
    pub const FRAG_COORD: Self = Self::INSTANCE_ID.at(1);
    /// A boolean.
    pub const FRONT_FACING: Self = Self::FRAG_COORD.at(4);
    pub const POINT_COORD: Self = Self::FRONT_FACING.at(1);
    /// The framebuffer's height as a float, with which a shader moves the origin to the upper left.
    pub const FRAMEBUFFER_HEIGHT: Self = Self::POINT_COORD.at(2);

    // Outputs of fragment shaders.
    pub const DEPTH: Self = Self::FRAMEBUFFER_HEIGHT.at(1);
    /// `gl_FragColor`: one colour for every draw buffer.
    pub const BROADCAST_COLOR: Self = Self::DEPTH.at(1);
    /// Four slots for each draw buffer.
    pub const COLOR: Self = Self::BROADCAST_COLOR.at(4);
    /// The second source of dual-source blending.
    pub const SECOND_COLOR: Self = Self::COLOR.at(4 * Self::COLORS);

    pub const COUNT: usize = Self::SECOND_COLOR.at(4).index();

    /// The slot `offset` places after this one.
    pub const fn at(self, offset: usize) -> Self {
        Self(self.0 + offset as u16)
    }

    /// The slots of vector `index` in a run of four-component vectors that starts here.
    pub const fn vec4(self, index: usize) -> [Self; 4] {
        let first = self.at(4 * index);
        [first, first.at(1), first.at(2), first.at(3)]
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SlotSet([u64; Slot::COUNT.div_ceil(64)]);

impl SlotSet {
    pub const EMPTY: Self = Self([0; _]);
    pub const ALL: Self = Self::range(Slot(0), Slot::COUNT);

    pub const fn range(first: Slot, count: usize) -> Self {
        let mut set = Self::EMPTY;
        let mut offset = 0;
        while offset < count {
            set.insert(first.at(offset));
            offset += 1;
        }
        set
    }

    pub const fn insert(&mut self, slot: Slot) {
        self.0[slot.index() / 64] |= 1 << (slot.index() % 64);
    }

    pub const fn remove(&mut self, slot: Slot) {
        self.0[slot.index() / 64] &= !(1 << (slot.index() % 64));
    }

    pub const fn contains(&self, slot: Slot) -> bool {
        self.0[slot.index() / 64] >> (slot.index() % 64) & 1 != 0
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The slots in rising order.
    pub fn iter(&self) -> impl Iterator<Item = Slot> + use<> {
        self.0.into_iter().enumerate().flat_map(|(index, mut word)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
                word &= word - 1;
                Some(Slot(0).at(64 * index + bit))
            })
        })
    }
}

impl std::ops::BitOr for SlotSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl std::ops::BitAnd for SlotSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Extend<Slot> for SlotSet {
    fn extend<I: IntoIterator<Item = Slot>>(&mut self, slots: I) {
        slots.into_iter().for_each(|slot| self.insert(slot));
    }
}

impl FromIterator<Slot> for SlotSet {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Self {
        let mut set = Self::EMPTY;
        set.extend(slots);
        set
    }
}

/// How a fragment shader's inputs vary over a primitive. A slot in no set is perspective-correct at the pixel centre,
/// but for the legacy colours, which follow the shade model unless `qualified` holds them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InterpolationSets {
    pub flat: SlotSet,
    pub no_perspective: SlotSet,
    pub centroid: SlotSet,
    /// Legacy colours that the shader redeclared with an interpolation qualifier.
    pub qualified: SlotSet,
}
