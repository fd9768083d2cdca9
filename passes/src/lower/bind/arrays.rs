//! Arrays, with the checks that make them safe. `simplify` drops those that ranges prove needless.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{IntPredicate, Kernel, Kind, Pixel, Symbol};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::{Diagnostic, limits};
use rustc_hash::FxHashMap;

use super::number::{Emitter, Number, Rounding};

/// The size of each static array of a stage, and `None` for each dynamic one.
pub struct Arrays(FxHashMap<Symbol, Option<u32>>);

impl Arrays {
    pub fn declared_in(ops: &[(Op<'_>, Kind)], mode: Mode) -> Result<Self, Diagnostic> {
        let limit = if mode == Mode::Frame { limits::FRAME_ELEMENTS } else { limits::PIXEL_ELEMENTS };
        let mut sizes = FxHashMap::default();
        let mut total = 0_usize;
        for (op, kind) in ops {
            let refuse = |message: String| Err(Diagnostic::error(message).at(*op));
            let (array, size) = match kind {
                Kind::Pixel(Pixel::Allocate { array, size: ..=0 }) => {
                    return refuse(format!("array `{array}` must have at least one element"));
                }
                Kind::Pixel(Pixel::Resize { array }) if mode == Mode::Pixel => {
                    return refuse(format!("array `{array}` must have a fixed size, except in SingleExpr"));
                }
                Kind::Pixel(Pixel::Allocate { array, size }) => (array, Some(u32::try_from(*size).unwrap_or(u32::MAX))),
                Kind::Pixel(Pixel::Resize { array }) => (array, None),
                _ => continue,
            };
            match sizes.insert(array.clone(), size) {
                Some(earlier) if earlier != size => {
                    return refuse(format!("array `{array}` has a fixed size, and cannot be given another"));
                }
                Some(_) => {}
                None => total += size.unwrap_or(0) as usize,
            }
            limit.check(total).map_err(|error| error.at(*op))?;
        }
        Ok(Self(sizes))
    }

    pub fn resize<'c>(&self, e: &Emitter<'c>, array: Symbol, size: Number<'c>) {
        let size = e.to_integer(size, Rounding::TowardsZero);
        let most = limits::FRAME_ELEMENTS.most;
        let is_absurd = e.compare_ints(IntPredicate::Above, size, e.i32(most as i64));
        let message = format!("array `{array}` may have 0 to {most} elements, and not {{}}");
        e.effect(Kernel::FailIf { message }, &[is_absurd, size]);

        let message = format!("there is no room to give array `{array}` {{}} elements; all together may have {most}");
        let succeeded = e.value(Kernel::Resize { array }, &[size], Scalar::Bool);
        e.effect(Kernel::FailIf { message }, &[e.not(succeeded), size]);
    }

    /// Out of range, this gives 0.
    pub fn read<'c>(&self, e: &Emitter<'c>, array: Symbol, index: Number<'c>) -> Result<Number<'c>, Diagnostic> {
        let index = e.to_integer(index, Rounding::TowardsZero);
        let element = |index| e.value(Kernel::Element { array: array.clone() }, &[index], Scalar::F32);
        Ok(match self.known_to_hold(&array, index)? {
            Some(true) => Number::Float(element(index)),
            Some(false) => Number::literal(0.0),
            None => {
                let inside = e.compare_ints(IntPredicate::Below, index, self.length(e, &array));
                Number::Float(e.select(inside, element(e.select(inside, index, e.i32(0))), e.f32(0.0)))
            }
        })
    }

    /// Out of range, this fails the frame.
    pub fn write<'c>(
        &self,
        e: &Emitter<'c>,
        array: Symbol,
        value: Number<'c>,
        index: Number<'c>,
    ) -> Result<(), Diagnostic> {
        let index = e.to_integer(index, Rounding::TowardsZero);
        let holds = self.known_to_hold(&array, index)?;
        if holds != Some(true) {
            let outside = e.compare_ints(IntPredicate::AboveOrEqual, index, self.length(e, &array));
            let message = format!("this write to array `{array}` is out of range, at index {{}}");
            e.effect(Kernel::FailIf { message }, &[outside, index]);
        }
        if holds != Some(false) {
            e.effect(Kernel::SetElement { array }, &[e.to_float(value), index]);
        }
        Ok(())
    }

    /// Whether the array has an element at `index`, if that is plain from constants.
    fn known_to_hold(&self, array: &Symbol, index: Value<'_>) -> Result<Option<bool>, Diagnostic> {
        let size = self.0.get(array).ok_or_else(|| Diagnostic::error(format!("array `{array}` is never allocated")))?;
        Ok(size.zip(index.as_constant()).map(|(size, index)| index < size.into()))
    }

    fn length<'c>(&self, e: &Emitter<'c>, array: &Symbol) -> Value<'c> {
        match self.0[array] {
            Some(size) => e.i32(size.into()),
            None => e.value(Kernel::Length { array: array.clone() }, &[], Scalar::I32),
        }
    }
}
