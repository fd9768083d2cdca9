//! The types that our IR uses, as plain data.

use melior::ir::r#type::IntegerType;
use melior::ir::{ShapedTypeLike, TypeLike};

use super::Context;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    I8,
    I16,
    I32,
    I64,
    F16,
    F32,
    F64,
}

impl Scalar {
    /// The integer type of the fewest bits that has at least `bits`.
    pub fn integer(bits: u32) -> Self {
        match bits {
            ..=1 => Self::Bool,
            2..=8 => Self::I8,
            9..=16 => Self::I16,
            17..=32 => Self::I32,
            _ => Self::I64,
        }
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::I8 => 8,
            Self::I16 | Self::F16 => 16,
            Self::I32 | Self::F32 => 32,
            Self::I64 | Self::F64 => 64,
        }
    }

    pub fn bytes(self) -> u32 {
        self.bits().div_ceil(8)
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    /// The bit pattern of an integer, wrapped to this width. Patterns are kept zero-extended.
    pub fn wrap(self, value: i64) -> u64 {
        value as u64 & (u64::MAX >> (64 - self.bits()))
    }

    /// A bit pattern of this width, read as signed.
    pub fn signed(self, bits: u64) -> i64 {
        let unused = 64 - self.bits();
        (bits << unused) as i64 >> unused
    }

    /// The bit pattern of the float of this type that is nearest to `value`.
    pub fn encode(self, value: f64) -> u64 {
        match self {
            Self::F16 => half::f16::from_f32(value as f32).to_bits().into(),
            Self::F32 => (value as f32).to_bits().into(),
            _ => value.to_bits(),
        }
    }

    /// A bit pattern of this float type, as a number.
    pub fn decode(self, bits: u64) -> f64 {
        match self {
            Self::F16 => half::f16::from_bits(bits as u16).to_f64(),
            Self::F32 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    pub fn lanes(self, lanes: u32) -> Type {
        Type { scalar: self, lanes }
    }
}

/// A scalar if it has one lane, and otherwise a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type {
    pub scalar: Scalar,
    pub lanes: u32,
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        scalar.lanes(1)
    }
}

impl Type {
    pub fn is_vector(self) -> bool {
        self.lanes > 1
    }

    /// The same number of lanes, of another type.
    pub fn of(self, scalar: Scalar) -> Self {
        scalar.lanes(self.lanes)
    }

    pub fn to_mlir(self, context: &Context) -> melior::ir::Type<'_> {
        let mlir = context.mlir();
        let element = match self.scalar {
            Scalar::F16 => melior::ir::Type::float16(mlir),
            Scalar::F32 => melior::ir::Type::float32(mlir),
            Scalar::F64 => melior::ir::Type::float64(mlir),
            integer => IntegerType::new(mlir, integer.bits()).into(),
        };
        if self.is_vector() { melior::ir::Type::vector(&[self.lanes.into()], element) } else { element }
    }

    pub(crate) fn from_mlir(ty: melior::ir::Type<'_>) -> Option<Self> {
        let scalar = if ty.is_f32() {
            Scalar::F32
        } else if ty.is_integer() {
            // Asked first, because a failed conversion prints the type for its error, which is slow.
            let integer = IntegerType::try_from(ty).ok()?;
            Some(Scalar::integer(integer.width())).filter(|scalar| scalar.bits() == integer.width())?
        } else if ty.is_vector() {
            let vector = Vector(ty);
            let (1, Ok(melior::ir::r#type::DimSize::Static(lanes))) = (vector.rank(), vector.dim_size(0)) else {
                return None;
            };
            return Some(Self::from_mlir(vector.element())?.scalar.lanes(lanes as u32));
        } else if ty.is_f64() {
            Scalar::F64
        } else if ty.is_f16() {
            Scalar::F16
        } else {
            return None;
        };
        Some(scalar.into())
    }
}

/// melior has no vector type of its own, but its queries on shaped types serve.
struct Vector<'c>(melior::ir::Type<'c>);

impl<'c> TypeLike<'c> for Vector<'c> {
    fn to_raw(&self) -> mlir_sys::MlirType {
        self.0.to_raw()
    }
}

impl<'c> ShapedTypeLike<'c> for Vector<'c> {}
