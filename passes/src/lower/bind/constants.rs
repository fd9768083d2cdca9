//! The constants that follow a clip's format, and `scale8`.

use mlirexpr_dialects::constant::{ColourRange, Constant};
use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::{FloatPredicate, Kernel, Prim};
use mlirexpr_dialects::video::Family;

use super::number::{EXACT, Emitter, Number};

/// What decides the constants of one clip.
#[derive(Clone, Copy)]
pub struct Described {
    pub clip: usize,
    pub format: SampleFormat,
    pub family: Family,
    /// Whether the plane being computed is chroma.
    pub is_chroma: bool,
}

impl Described {
    pub fn constant<'c>(self, e: &Emitter<'c>, constant: Constant) -> Number<'c> {
        let is_chroma = self.is_chroma && self.family != Family::Rgb;
        let [full, limited] =
            [ColourRange::Full, ColourRange::Limited].map(|range| constant.value(self.format, is_chroma, range));
        if full == limited {
            Number::literal(full as f32)
        } else if full < f64::from(EXACT) {
            // A choice between two integers keeps the work that follows in integer lanes.
            Number::Sample(e.select(self.is_full(e), e.i32(full as i64), e.i32(limited as i64)), self.format.bits())
        } else {
            Number::Float(e.select(self.is_full(e), e.f32(full as f32), e.f32(limited as f32)))
        }
    }

    pub fn scale8<'c>(self, e: &Emitter<'c>, value: Number<'c>) -> Number<'c> {
        let with = |prim, operand| Number::Float(e.prim(prim, &[e.to_float(value), e.f32(operand)]));
        match self.format {
            SampleFormat::Integer(bits) => with(Prim::MulF, (1 << (bits - 8)) as f32),
            SampleFormat::Float16 | SampleFormat::Float32 => with(Prim::DivF, 255.0),
        }
    }

    /// `_Range` has replaced `_ColorRange`, which counts the other way round. Any other value counts as none.
    fn is_full<'c>(self, e: &Emitter<'c>) -> Value<'c> {
        let says = |name: &str, full: f32, otherwise: Value<'c>| {
            let range = e.value(Kernel::Property { clip: self.clip, name: name.to_owned() }, &[], Scalar::F32);
            let is_full = e.compare_floats(FloatPredicate::Equal, range, e.f32(full));
            let is_not_limited = e.compare_floats(FloatPredicate::NotEqual, range, e.f32(1.0 - full));
            e.or(is_full, e.and(is_not_limited, otherwise))
        };
        says("_Range", 1.0, says("_ColorRange", 0.0, e.flag(self.family == Family::Rgb)))
    }
}
