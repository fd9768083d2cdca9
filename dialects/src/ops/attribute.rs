//! Rust values as MLIR attributes, and back.

use melior::ir::attribute::{
    ArrayAttribute, BoolAttribute, DenseElementsAttribute, DenseI64ArrayAttribute, FloatAttribute, IntegerAttribute,
    StringAttribute,
};
use melior::ir::{Attribute as Mlir, AttributeLike};

use crate::format::{Axis, Edge, SampleFormat};
use crate::ir::{Context, Scalar, Type, text};
use crate::operator::Operator;
use crate::{Accuracy, Function};

/// In both directions, `None` on MLIR's side is an absent attribute.
pub(super) trait Attribute: Sized {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>>;
    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self>;
}

impl<T: Attribute> Attribute for Option<T> {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        self.as_ref()?.encode(context)
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        if attribute.is_none() { Some(None) } else { T::decode(attribute).map(Some) }
    }
}

macro_rules! integer_attributes {
    ($($ty:ty),*) => {$(
        impl Attribute for $ty {
            fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
                Some(encode_constant(context, Scalar::I64.into(), *self as u64))
            }

            fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
                let integer = IntegerAttribute::try_from(attribute.filter(|attribute| attribute.is_integer())?).ok()?;
                integer.value().try_into().ok()
            }
        }
    )*};
}
integer_attributes!(i32, i64, u32, usize);

impl Attribute for u64 {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        self.cast_signed().encode(context)
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        i64::decode(attribute).map(i64::cast_unsigned)
    }
}

/// Stores types as the text that their `Display` and `FromStr` agree on.
macro_rules! text_attributes {
    ($($ty:ty),*) => {$(
        impl super::attribute::Attribute for $ty {
            fn encode<'c>(&self, context: &'c $crate::ir::Context) -> Option<melior::ir::Attribute<'c>> {
                super::attribute::encode_text(context, &self.to_string())
            }

            fn decode(attribute: Option<melior::ir::Attribute<'_>>) -> Option<Self> {
                super::attribute::decode_text(attribute)?.parse().ok()
            }
        }
    )*};
}
pub(super) use text_attributes;
text_attributes!(String, Axis, Edge, Operator, SampleFormat);

pub(super) fn encode_text<'c>(context: &'c Context, text: &str) -> Option<Mlir<'c>> {
    Some(StringAttribute::new(context.mlir(), text).into())
}

pub(super) fn decode_text(attribute: Option<Mlir<'_>>) -> Option<&str> {
    text::of_attribute(attribute?)
}

impl Attribute for bool {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        Some(BoolAttribute::new(context.mlir(), *self).into())
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        Some(BoolAttribute::try_from(attribute?).ok()?.value())
    }
}

impl Attribute for f32 {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        Some(encode_constant(context, Scalar::F32.into(), self.to_bits().into()))
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        Some(FloatAttribute::try_from(attribute?).ok()?.value() as f32)
    }
}

impl Attribute for Vec<i64> {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        Some(DenseI64ArrayAttribute::new(context.mlir(), self).into())
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        let array = DenseI64ArrayAttribute::try_from(attribute?).ok()?;
        (0..array.len()).map(|index| array.element(index).ok()).collect()
    }
}

impl Attribute for Function {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        encode_text(context, self.name())
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        let name = decode_text(attribute)?;
        Self::ALL.into_iter().find(|function| function.name() == name)
    }
}

impl Attribute for Accuracy {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        encode_text(context, if *self == Self::Fast { "fast" } else { "precise" })
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        match decode_text(attribute)? {
            "fast" => Some(Self::Fast),
            "precise" => Some(Self::Precise),
            _ => None,
        }
    }
}

pub(super) fn encode_list<'c>(context: &'c Context, items: &[Option<Mlir<'c>>]) -> Option<Mlir<'c>> {
    Some(ArrayAttribute::new(context.mlir(), &items.iter().flatten().copied().collect::<Vec<_>>()).into())
}

pub(super) fn items(attribute: Option<Mlir<'_>>) -> Option<impl Iterator<Item = Mlir<'_>>> {
    // The question comes first because melior prints the attribute for its error, which is slow.
    let list = ArrayAttribute::try_from(attribute.filter(|attribute| attribute.is_array())?).ok()?;
    Some((0..list.len()).filter_map(move |index| list.element(index).ok()))
}

/// The first `N` items of a list, each `None` if the list is shorter.
pub(super) fn decode_list<const N: usize>(attribute: Option<Mlir<'_>>) -> Option<[Option<Mlir<'_>>; N]> {
    let mut items = items(attribute)?;
    Some(std::array::from_fn(|_| items.next()))
}

pub(super) fn encode_constant(context: &Context, ty: Type, bits: u64) -> Mlir<'_> {
    let element_type = Type::from(ty.scalar).to_mlir(context);
    let element = if ty.scalar.is_float() {
        FloatAttribute::new(context.mlir(), element_type, ty.scalar.decode(bits)).into()
    } else {
        IntegerAttribute::new(element_type, ty.scalar.signed(bits)).into()
    };
    if ty.is_vector() { DenseElementsAttribute::splat(ty.to_mlir(context), element).into() } else { element }
}

pub(super) fn decode_constant(attribute: Mlir<'_>) -> Option<u64> {
    let scalar = || Some(Type::from_mlir(attribute.r#type())?.scalar);
    if attribute.is_float() {
        Some(scalar()?.encode(FloatAttribute::try_from(attribute).ok()?.value()))
    } else if attribute.is_integer() {
        Some(scalar()?.wrap(IntegerAttribute::try_from(attribute).ok()?.value()))
    } else {
        let elements = DenseElementsAttribute::try_from(attribute).ok()?;
        if elements.is_splat() { decode_constant(elements.splat_value()) } else { None }
    }
}
