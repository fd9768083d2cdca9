//! The `kernel` dialect: one pixel's program, bound to formats and sizes.

use super::attribute::{self, Attribute, text_attributes};
use super::declare::operations;
use super::{PropertyType, Reduction, Subject, Symbol};
use crate::format::{Edge, SampleFormat, Shape};
use crate::ir::Context;

/// An index into [`crate::ir::Module::images`].
pub type ImageId = usize;

operations! {
    /// With [`super::Prim`], all that a typed program needs. Coordinates and indices are `i32`.
    ///
    /// Integer samples are read and written as integers within their format's range, and the others as `f32`.
    #[derive(Hash)]
    Kernel {
        /// Declares an image, at the module's top level, in the order of the ids.
        Image = "kernel.image" { id: ImageId, role: Role, format: SampleFormat, width: u32, height: u32 },
        /// Declares a total, at the module's top level. It becomes a property of the result.
        Accumulator = "kernel.accumulator" { name: String, reduction: Reduction },

        Column = "kernel.column",
        Row = "kernel.row",
        /// The frame number, which is less than `limit`.
        Frame = "kernel.frame" { limit: u32 },

        /// The sample at an offset from this pixel.
        Tap = "kernel.tap" { image: ImageId, dx: i32, dy: i32, edge: Edge },
        /// The sample at `(x, y)`.
        Load = "kernel.load" { image: ImageId, edge: Edge },
        /// Writes `(value)` at this pixel.
        Store = "kernel.store" { image: ImageId },
        /// Writes `(value)` at the pixel `dy` rows below, which then needs no run of its own. Made for the vectoriser only.
        StoreBelow = "kernel.store_below" { image: ImageId, dy: u32 },
        /// Writes `(value, x, y)`, unless that is outside the image.
        Scatter = "kernel.scatter" { image: ImageId },

        /// The operands in ascending order.
        Sort = "kernel.sort",
        /// The `i32` indices of the operands in stable ascending order.
        ArgSort = "kernel.argsort",

        /// An input's property, or NaN.
        Property = "kernel.property" { clip: usize, name: String },
        HasProperty = "kernel.has_property" { clip: usize, name: String },
        SetProperty = "kernel.set_property" { name: String, stored_as: PropertyType },
        DeleteProperty = "kernel.delete_property" { name: String },

        /// Takes `(value)` into a total, as only one function does. The value is an `f32`, or an integer that one holds
        /// exactly. A narrow integer has no sign.
        Reduce = "kernel.reduce" { name: String },
        /// The total that an earlier function has taken, rounded to `f32`.
        Total = "kernel.total" { name: String },

        /// Fills a static array of `f32` with zeros.
        Allocate = "kernel.allocate" { array: Symbol, size: u32 },
        /// Gives a dynamic array `(size)` elements, and says whether there was memory for them.
        Resize = "kernel.resize" { array: Symbol },
        /// The size of a dynamic array.
        Length = "kernel.length" { array: Symbol },
        /// Reads at `(index)`, which is in range or 0. Element 0 can be read even in an empty array.
        Element = "kernel.element" { array: Symbol },
        /// Writes `(value, index)`, which is in range.
        SetElement = "kernel.set_element" { array: Symbol },

        /// Fails the frame if `(condition, detail)` holds. The `i32` detail replaces the last `{}` in the message.
        FailIf = "kernel.fail_if" { message: String },

        /// Reports values for a trace; see [`Subject`]. They are `f64`, which holds integers and floats alike, and
        /// [`super::PROBED_EXIT`] too.
        Probe = "kernel.probe" { subject: Subject, depth: u32, text: String },
    }
}

impl Kernel {
    /// The image that the op declares, reads or writes.
    pub fn image_mut(&mut self) -> Option<&mut ImageId> {
        match self {
            Self::Image { id: image, .. }
            | Self::Tap { image, .. }
            | Self::Load { image, .. }
            | Self::Store { image }
            | Self::StoreBelow { image, .. }
            | Self::Scatter { image } => Some(image),
            _ => None,
        }
    }

    pub(super) fn is_pure(&self) -> bool {
        // No stage reads an image or a total that it writes, so those reads are pure.
        matches!(
            self,
            Self::Column
                | Self::Row
                | Self::Frame { .. }
                | Self::Tap { .. }
                | Self::Load { .. }
                | Self::Sort
                | Self::ArgSort
                | Self::Property { .. }
                | Self::HasProperty { .. }
                | Self::Total { .. }
        )
    }
}

/// A plane that a program reads or writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Image {
    pub role: Role,
    pub shape: Shape,
}

/// A plane of one of the host's frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Input {
    pub clip: usize,
    pub plane: usize,
    /// Whether an `Expr` has named the plane, which then counts from the frame's first.
    pub is_named: bool,
    /// How many frames after the current one it lies.
    pub dt: i32,
}

impl Input {
    pub fn new(clip: usize, plane: usize) -> Self {
        Self { clip, plane, is_named: false, dt: 0 }
    }

    /// Which plane of its frame it is, while the program computes plane `computed`.
    pub fn plane_for(self, computed: usize) -> usize {
        if self.is_named { self.plane } else { computed + self.plane }
    }
}

/// Whose memory an image is. An `Expr` counts planes from the one that it computes, so planes can share their code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Input(Input),
    Output {
        plane: usize,
    },
    /// Written by one stage for later ones. Its samples are always within their format's range.
    Buffer,
}

impl Attribute for Role {
    fn encode<'c>(&self, context: &'c Context) -> Option<melior::ir::Attribute<'c>> {
        let (name, clip, plane, dt) = match *self {
            Self::Input(Input { clip, plane, is_named, dt }) => {
                (if is_named { "named" } else { "input" }, Some(clip), Some(plane), (dt != 0).then_some(dt))
            }
            Self::Output { plane } => ("output", None, Some(plane), None),
            Self::Buffer => ("buffer", None, None, None),
        };
        attribute::encode_list(
            context,
            &[attribute::encode_text(context, name), clip.encode(context), plane.encode(context), dt.encode(context)],
        )
    }

    fn decode(attribute: Option<melior::ir::Attribute<'_>>) -> Option<Self> {
        let [name, first, second, dt] = attribute::decode_list(attribute)?;
        match attribute::decode_text(name)? {
            name @ ("input" | "named") => Some(Self::Input(Input {
                clip: usize::decode(first)?,
                plane: usize::decode(second)?,
                is_named: name == "named",
                dt: Option::decode(dt)?.unwrap_or(0),
            })),
            "output" => Some(Self::Output { plane: usize::decode(first)? }),
            "buffer" => Some(Self::Buffer),
            _ => None,
        }
    }
}

/// When a `kernel` function runs, and over how many pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Schedule {
    pub rate: Rate,
    pub width: u32,
    pub height: u32,
    pub place: Place,
}

impl Schedule {
    /// One run for each frame, as `SingleExpr` has.
    pub const SINGLE: Self = Self::new(Rate::Frame, 1, 1);

    pub const fn new(rate: Rate, width: u32, height: u32) -> Self {
        Self { rate, width, height, place: Place::Root }
    }
}

/// Where a function that runs for each frame is computed, in relation to its consumers, which read its buffers.
///
/// Every place gives the same bits, so a back end may treat them all as [`Place::Root`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Place {
    /// Inside each consumer, in place of each tap.
    Inline,
    /// A few rows ahead of its consumers, into a ring of rows. They only tap it, and all lead to one root.
    Rows,
    /// As a whole plane, before its consumers start.
    #[default]
    Root,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Rate {
    /// Before the first frame.
    Once,
    Frame,
    /// Before each row of the next function that runs every frame. It stores to images of one row.
    Row,
}

text_attributes!(Rate, Place);

impl Attribute for Schedule {
    fn encode<'c>(&self, context: &'c Context) -> Option<melior::ir::Attribute<'c>> {
        let place = Some(self.place).filter(|&place| place != Place::default());
        attribute::encode_list(
            context,
            &[
                self.rate.encode(context),
                self.width.encode(context),
                self.height.encode(context),
                place.encode(context),
            ],
        )
    }

    fn decode(attribute: Option<melior::ir::Attribute<'_>>) -> Option<Self> {
        let [rate, width, height, place] = attribute::decode_list(attribute)?;
        let place = Option::<Place>::decode(place)?.unwrap_or_default();
        Some(Self { rate: Rate::decode(rate)?, width: u32::decode(width)?, height: u32::decode(height)?, place })
    }
}
