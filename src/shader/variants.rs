//! What a hot program is compiled to: machine code for the samplers that are bound, in which the uniforms that end its
//! loops are constants. Such loops then unroll, so what their counters choose is found once for a draw.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use once_cell::sync::Lazy;
use tepui_texel::sample::TextureDescriptor;

use crate::executable::Isa;
use crate::program::{MOST_VARIANTS, Specialization, Variant, VariantKey, Variants};
use crate::{Bindings, CompiledShader, compile, native};

/// The batches and loop iterations after which compiling is likely to pay.
const HOT: u32 = 128;
/// Further variants leave the bounds of loops open, so that those alone cannot use them all up.
const MOST_UNROLLED: usize = 8;

/// When programs become machine code. The results are the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jit {
    Never,
    WhenHot,
    Always,
}

impl Jit {
    /// What `TEPUI_JIT` asks for.
    pub fn current() -> Self {
        static CURRENT: Lazy<Jit> =
            Lazy::new(|| match tepui_base::env::text("TEPUI_JIT").as_deref().unwrap_or_default() {
                "never" => Jit::Never,
                "always" => Jit::Always,
                "" | "hot" => Jit::WhenHot,
                other => {
                    log::warn!("TEPUI_JIT is {other:?}, but the choices are never, hot and always");
                    Jit::WhenHot
                }
            });
        *CURRENT
    }
}

impl VariantKey {
    #[inline]
    fn fits(&self, bindings: &Bindings, isa: Option<Isa>) -> bool {
        let fits_sampler =
            |(sampler, wanted): &(u16, Option<Specialization>)| match (wanted, bindings.descriptor(*sampler)) {
                (Some(Specialization { key, twin, is_large: expects_large }), Some(bound)) => {
                    let is_alike =
                        || bindings.descriptor(*twin).is_some_and(|twin| twin.parameters() == bound.parameters());
                    key == bound.key() && (*expects_large || !is_large(bound)) && (twin == sampler || is_alike())
                }
                (wanted, bound) => wanted.is_none() && bound.is_none(),
            };
        self.isa == isa
            && self.known.iter().all(|&(word, value)| bindings.word(word.block, word.offset) == value)
            && self.samplers.iter().all(fits_sampler)
    }
}

impl Variants {
    #[inline]
    pub fn count(&self) -> usize {
        self.count.load(Acquire)
    }

    /// Notes work that no variant did.
    pub fn warm(&self, heat: u32) {
        self.heat.fetch_add(heat.min(HOT), Relaxed);
    }

    /// Whether it is time for another.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.heat.load(Relaxed) >= HOT
    }

    /// The variant for these bindings. If there is none and it is time, this thread makes it, while others interpret
    /// on.
    #[inline]
    pub fn get(&self, general: &CompiledShader, bindings: &Bindings, isa: Option<Isa>, jit: Jit) -> Option<&Variant> {
        self.find(bindings, isa).or_else(|| {
            let _turn = match jit {
                Jit::Always => self.compiling.lock(),
                Jit::WhenHot if self.is_due() => self.compiling.try_lock()?,
                Jit::WhenHot | Jit::Never => return None,
            };
            self.find(bindings, isa).or_else(|| self.make(general, bindings, isa))
        })
    }

    fn find(&self, bindings: &Bindings, isa: Option<Isa>) -> Option<&Variant> {
        let mut made = self.made.iter().map_while(|cell| cell.get());
        made.find(|variant| variant.key.fits(bindings, isa)).map(|variant| &**variant)
    }

    #[cold]
    fn make(&self, general: &CompiledShader, bindings: &Bindings, isa: Option<Isa>) -> Option<&Variant> {
        let (count, mut key) = (self.count(), VariantKey { isa, ..VariantKey::default() });
        if count < MOST_UNROLLED {
            key.known = self.bounds.iter().map(|&word| (word, bindings.word(word.block, word.offset))).collect();
        }
        if count < MOST_VARIANTS && isa.is_some() {
            key.samplers = general.samplers.iter().map(|&it| (it, specialization(general, bindings, it))).collect();
        }
        let mut program = self.compile(general, &key);
        if program.is_none() && !key.known.is_empty() {
            let known = std::mem::take(&mut key.known);
            program = self.compile(general, &key);
            key.known = known;
        }
        let variant = self.made.get(count)?.get_or_init(|| Box::new(Variant { key, program }));
        self.count.store(count + 1, Release);
        self.heat.store(0, Relaxed);
        // A compressed texture may have reached the cache meanwhile.
        variant.key.fits(bindings, isa).then_some(variant)
    }

    /// A program that has the same inputs as `general`, and computes the same bits.
    fn compile(&self, general: &CompiledShader, key: &VariantKey) -> Option<CompiledShader> {
        if key.isa.is_none() && key.known.is_empty() {
            return None;
        }
        let _rounding = tepui_base::FloatGuard::new();
        let (mut program, kernels) = compile::compile_variant(&self.source, general, key);
        // Helpers assign variables, but not memory.
        let helps_alike = !program.has_helpers || program.arrays_in_memory == general.arrays_in_memory;
        let stands_in = helps_alike
            && program.inputs == general.inputs
            && program.samplers.iter().all(|sampler| general.samplers.contains(sampler))
            && (general.discards() || !program.discards());
        if let Some(isa) = key.isa.filter(|_| stands_in) {
            program.native = Some(native::compile(&program, &kernels, isa)?);
        }
        stands_in.then_some(program)
    }
}

fn specialization(general: &CompiledShader, bindings: &Bindings, sampler: u16) -> Option<Specialization> {
    let bound = bindings.descriptor(sampler)?;
    let is_alike = |&other: &u16| bindings.descriptor(other).is_some_and(|it| it.parameters() == bound.parameters());
    let twin = general.samplers.iter().copied().find(is_alike)?;
    Some(Specialization { key: *bound.key(), twin, is_large: is_large(bound) })
}

fn is_large(texture: &TextureDescriptor) -> bool {
    u64::from(texture.parameters().texels) * u64::from(texture.key().texel_bytes) >= 512 << 10
}
