//! Between samples in memory and values.

use mlirexpr_dialects::format::SampleFormat;
use mlirexpr_dialects::ir::{Scalar, Value};
use mlirexpr_dialects::ops::{ImageId, Prim, Role};

use super::emitter::Emitter;

/// The type in which samples are moved. Not every machine has float16, so those move as integers.
pub fn stored_type(format: SampleFormat) -> Scalar {
    if format == SampleFormat::Float16 { Scalar::I16 } else { format.stored_as() }
}

impl<'c> Emitter<'_, '_, 'c> {
    /// Gives the value of a sample, which may have been zero-extended.
    pub fn decode(&self, raw: Value<'c>, image: ImageId, to: Scalar) -> Value<'c> {
        let (builder, target) = (self.builder, self.function.target);
        let image = self.function.memory.images[image];
        let format = image.shape.format;
        match format.maximum() {
            Some(maximum) if image.role != Role::Buffer && !matches!(format.bits(), 8 | 16 | 32) => {
                let raw = if target.mixes_lane_widths { raw } else { builder.resize(raw, to, false) };
                builder.resize(builder.with_int(Prim::MinUI, raw, maximum.into()), to, false)
            }
            Some(_) => builder.resize(raw, to, false),
            None if format == SampleFormat::Float32 => raw,
            None if target.converts_float16 => {
                let half = builder.cast(Prim::Bitcast, builder.resize(raw, Scalar::I16, false), Scalar::F16);
                builder.cast(Prim::ExtF, half, Scalar::F32)
            }
            None => builder.widen_half(builder.resize(raw, Scalar::I32, false)),
        }
    }

    /// Gives the bits of a sample, which may still have to be truncated to its [`stored_type`].
    pub fn encode(&self, value: Value<'c>, image: ImageId) -> Value<'c> {
        let builder = self.builder;
        match self.function.shape(image).format {
            SampleFormat::Float16 if self.function.target.converts_float16 => {
                builder.cast(Prim::Bitcast, builder.cast(Prim::TruncF, value, Scalar::F16), Scalar::I16)
            }
            SampleFormat::Float16 => builder.narrow_to_half(value),
            _ => value,
        }
    }
}
