//! Between samples in memory and values: formats, and float16.

use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Builder, Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, IntPredicate, Prim, Role};

use super::emitter::Emitter;

/// The type in which samples are moved. Not every machine has float16, so those move as integers.
pub fn stored_type(format: SampleFormat) -> Scalar {
    if format == SampleFormat::Float16 { Scalar::I16 } else { format.stored_as() }
}

impl<'c> Emitter<'_, '_, 'c> {
    /// Gives the value of a sample, which may have been zero-extended.
    pub fn decode(&self, raw: Value<'c>, image: ImageId, to: Scalar) -> Value<'c> {
        let (builder, target) = (self.builder, self.host.target);
        let image = self.host.memory.images[image];
        let format = image.shape.format;
        match format.maximum() {
            Some(maximum) if image.role != Role::Buffer && !matches!(format.bits(), 8 | 16 | 32) => {
                let raw = if target.mixes_lane_widths() { raw } else { builder.resize(raw, to, false) };
                builder.resize(builder.with_int(Prim::MinUI, raw, maximum.into()), to, false)
            }
            Some(_) => builder.resize(raw, to, false),
            None if format == SampleFormat::Float32 => raw,
            None if target.has_avx2() => {
                let half = builder.cast(Prim::Bitcast, builder.resize(raw, Scalar::I16, false), Scalar::F16);
                builder.cast(Prim::ExtF, half, Scalar::F32)
            }
            None => widen_half(builder, builder.resize(raw, Scalar::I32, false)),
        }
    }

    /// Gives the bits of a sample, which may still have to be truncated to its [`stored_type`].
    pub fn encode(&self, value: Value<'c>, image: ImageId) -> Value<'c> {
        let builder = self.builder;
        match self.host.shape(image).format {
            SampleFormat::Float16 if self.host.target.has_avx2() => {
                builder.cast(Prim::Bitcast, builder.cast(Prim::TruncF, value, Scalar::F16), Scalar::I16)
            }
            SampleFormat::Float16 => narrow_to_half(builder, value),
            _ => value,
        }
    }
}

/// The bits by which a float32's fraction is longer than a float16's.
const EXTRA_BITS: i64 = 13;
const INFINITY: i64 = 0x7f80_0000;
const HALF_INFINITY: i64 = 0x7c00;

fn is_below<'c>(builder: &Builder<'c>, value: Value<'c>, limit: i64) -> Value<'c> {
    builder.with_int(IntPredicate::Less.into(), value, limit)
}

fn widen_half<'c>(builder: &Builder<'c>, half: Value<'c>) -> Value<'c> {
    let magnitude = builder.with_int(Prim::AndI, half, 0x7fff);
    let aligned = builder.with_int(Prim::ShlI, magnitude, EXTRA_BITS);
    // Multiplying moves the exponent's bias, and normalises a subnormal too.
    let scaled = builder.with_float(Prim::MulF, builder.cast(Prim::Bitcast, aligned, Scalar::F32), 2f64.powi(127 - 15));
    let finite = builder.cast(Prim::Bitcast, scaled, Scalar::I32);
    let bits = builder.select(
        is_below(builder, magnitude, HALF_INFINITY),
        finite,
        builder.with_int(Prim::OrI, aligned, INFINITY),
    );
    let sign = builder.with_int(Prim::ShlI, builder.prim(Prim::XorI, &[half, magnitude]), 16);
    builder.cast(Prim::Bitcast, builder.or(bits, sign), Scalar::F32)
}

fn narrow_to_half<'c>(builder: &Builder<'c>, value: Value<'c>) -> Value<'c> {
    let bits_of = |value| builder.cast(Prim::Bitcast, value, Scalar::I32);
    let pattern = |number: f32| i64::from(number.to_bits());
    let absolute = builder.prim(Prim::AbsF, &[value]);
    let magnitude = bits_of(absolute);

    // The last place of 0.5 is worth the least subnormal, so this sum rounds for us.
    let subnormal = builder.offset(bits_of(builder.with_float(Prim::AddF, absolute, 0.5)), -pattern(0.5));
    let is_odd = builder.with_int(Prim::AndI, builder.with_int(Prim::ShrUI, magnitude, EXTRA_BITS), 1);
    let rebiased = builder.offset(magnitude, ((15 - 127) << 23) + (1 << (EXTRA_BITS - 1)) - 1);
    let normal = builder.with_int(Prim::ShrUI, builder.prim(Prim::AddI, &[rebiased, is_odd]), EXTRA_BITS);
    let constant = |bits| builder.int(magnitude.ty(), bits);
    let special = builder.select(is_below(builder, magnitude, INFINITY + 1), constant(HALF_INFINITY), constant(0x7e00));

    let finite = builder.select(is_below(builder, magnitude, pattern(2f32.powi(-14))), subnormal, normal);
    let half = builder.select(is_below(builder, magnitude, pattern(65536.0)), finite, special);
    builder.or(half, builder.with_int(Prim::AndI, builder.with_int(Prim::ShrUI, bits_of(value), 16), 0x8000))
}
