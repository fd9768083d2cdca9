//! Declares a family of ops as an enum, with its way to and from MLIR.

/// Takes each attribute of an op that is being built.
pub(super) type Sink<'a, 'c> = &'a mut dyn FnMut(&'static str, melior::ir::Attribute<'c>);

/// Declares an enum of ops. Each field is an attribute of the same name.
macro_rules! operations {
    (
        $(#[$meta:meta])*
        $family:ident {
            $($(#[$doc:meta])* $variant:ident = $name:literal $({ $($field:ident: $ty:ty),* $(,)? })?,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        pub enum $family {
            $($(#[$doc])* $variant $({ $($field: $ty),* })?,)*
        }

        impl $family {
            #[cfg(test)]
            pub(super) const NAMES: &[&str] = &[$($name),*];

            pub(super) fn is_plain(&self) -> bool {
                let attributes: &[&str] = match self {
                    $(Self::$variant { .. } => &[$($(stringify!($field)),*)?],)*
                };
                attributes.is_empty()
            }

            pub(super) fn encode<'c>(&self, context: &'c $crate::ir::Context, sink: super::declare::Sink<'_, 'c>) -> &'static str {
                match self {
                    $(Self::$variant $({ $($field),* })? => {
                        $($(if let Some(attribute) = super::attribute::Attribute::encode($field, context) {
                            sink(stringify!($field), attribute);
                        })*)?
                        $name
                    })*
                }
            }

            pub(super) fn decode(name: &str, op: $crate::ir::Op<'_>) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant $({
                        $($field: super::attribute::Attribute::decode(op.attribute(stringify!($field)))?),*
                    })?),)*
                    _ => None,
                }
            }
        }
    };
}
pub(super) use operations;
