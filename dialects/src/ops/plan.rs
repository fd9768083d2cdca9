//! The vectoriser's decisions, as the attribute `plan` of a `kernel` function and of the ops in it that need one.

use melior::ir::attribute::DictionaryAttribute;
use melior::ir::{Attribute as Mlir, AttributeLike, Identifier};

use super::attribute::{self, Attribute, text_attributes};
use super::kernel::ImageId;
use crate::ir::{Context, Op};

const NAME: &str = "plan";

/// What can be written on an op, and read back.
pub trait Decision: Sized {
    fn record<'c>(&self, context: &'c Context, op: Op<'c>);
    /// `None` if the op has no plan, or a malformed one.
    fn recorded(op: Op<'_>) -> Option<Self>;
}

/// Whether an op has a plan, well formed or not.
pub fn is_planned(op: Op<'_>) -> bool {
    op.attribute(NAME).is_some()
}

/// Declares enums of decisions. Each is a dictionary: `by` names the variant, and each field is an entry.
macro_rules! decisions {
    ($(
        $(#[$meta:meta])*
        $family:ident {
            $($(#[$doc:meta])* $variant:ident = $name:literal $({ $($field:ident: $ty:ty),* $(,)? })?,)*
        }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $family {
            $($(#[$doc])* $variant $({ $($field: $ty),* })?,)*
        }

        impl Decision for $family {
            fn record<'c>(&self, context: &'c Context, op: Op<'c>) {
                match self {
                    $(Self::$variant $({ $($field),* })? => write(context, op, &[
                        ("by", attribute::encode_text(context, $name)),
                        $($((stringify!($field), $field.encode(context)),)*)?
                    ]),)*
                }
            }

            fn recorded(op: Op<'_>) -> Option<Self> {
                let entry = entries(op)?;
                match attribute::decode_text(entry("by"))? {
                    $($name => Some(Self::$variant $({ $($field: Attribute::decode(entry(stringify!($field)))?),* })?),)*
                    _ => None,
                }
            }
        }
    )*};
}

decisions! {
    /// How a `kernel.tap` is read.
    TapPlan {
        /// The image has one column, so one sample serves all lanes.
        Scalar = "scalar",
        /// One load with no check. At the borders it reads a padded copy of the row.
        Contiguous = "contiguous",
        /// One load where that stays inside the row, and a gather elsewhere.
        Checked = "checked",
    }

    /// How a `kernel.load` is read. With `prefetch`, it also asks for what a later row is likely to read.
    LoadPlan {
        /// All lanes have the same coordinates.
        Scalar = "scalar",
        /// The image is a table, which is held in registers and permuted in lanes of `lane_bits`.
        Permute = "permute" { lane_bits: u32 },
        /// At most two loads and a shuffle: lane `i` lies `pattern[i]` columns from the first. A vector that fails the
        /// `check` is gathered.
        Shuffle = "shuffle" { pattern: Vec<i64>, check: Check, prefetch: bool },
        /// The same for lanes that lie in one column, `pattern[i]` rows from the first. They are read from a strip,
        /// which is a transposed copy of a few columns.
        Strip = "strip" { pattern: Vec<i64>, check: Check },
        /// The gather with this `number`. It brings the samples `neighbour` columns to the side along, for a later
        /// load. With `tile`, lanes that lie close together are permuted out of a few rows instead.
        Gather = "gather" { number: usize, neighbour: Option<i64>, tile: bool, prefetch: bool },
        /// The gather with this `number`, of the samples at all `offsets` from its place, row by row. With `run`, lanes
        /// that lie in consecutive columns of two rows are loaded instead.
        Patch = "patch" { number: usize, offsets: Vec<[i32; 2]>, run: bool, prefetch: bool },
        /// An earlier `gather` has brought the samples, as the `sample`th of its own and its neighbours, or of its patch.
        Reuse = "reuse" { gather: usize, sample: usize },
    }

    /// How a `kernel.store` or a `kernel.store_below` is written.
    StorePlan {
        Store = "store",
        /// Past the caches, for each vector that turns out to be aligned.
        Stream = "stream",
    }

    /// Where a `kernel.reduce` gathers its values.
    ReducePlan {
        /// In a row of memory with a place for each column. Only this serves a mask, or keeps the order of a sum.
        Columns = "columns",
        /// In a vector that goes along the row, and into memory at its end.
        Vector = "vector",
        /// The same for a sum of narrow integers, which are taken two at a time in lanes of twice their width.
        Pairs = "pairs",
    }

    /// How an `scf.if` is run.
    IfPlan {
        /// All lanes agree, so it stays a branch.
        Branch = "branch",
        /// Both arms run under masks. One that `skips` first asks whether any lane takes it.
        Masks = "masks" { skips: [bool; 2] },
    }
}

/// What each vector must check before it relies on the pattern of a coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Check {
    /// The pattern holds in every vector of a row, and inside the image.
    Nothing,
    /// The coordinate is `±column + uniform` or a remainder of that, so the pattern holds if its two ends do.
    Ends,
    Lanes,
}

text_attributes!(Check);

/// How a function goes along a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RowPlan {
    pub lanes: u32,
    /// The least and the greatest `dx` of the [`TapPlan::Contiguous`] taps, and of the pixel itself.
    pub reach: [i32; 2],
    /// The runs of whole vectors whose taps stay inside the row, each as its first column and the one after its last.
    pub interior: Vec<[u32; 2]>,
    /// The other runs.
    pub borders: Vec<[u32; 2]>,
    /// The images whose next rows are asked for, each with the `dy` of its lowest tap.
    pub prefetch: Vec<(ImageId, i32)>,
}

impl Decision for RowPlan {
    fn record<'c>(&self, context: &'c Context, op: Op<'c>) {
        let prefetch: Vec<_> = self.prefetch.iter().map(|&(image, dy)| [image as i64, dy.into()]).collect();
        let entries = [
            ("lanes", self.lanes.encode(context)),
            ("reach", self.reach.encode(context)),
            ("interior", self.interior.encode(context)),
            ("borders", self.borders.encode(context)),
            ("prefetch", prefetch.encode(context)),
        ];
        write(context, op, &entries);
    }

    fn recorded(op: Op<'_>) -> Option<Self> {
        let entry = entries(op)?;
        let prefetch = Vec::<[i32; 2]>::decode(entry("prefetch"))?;
        Some(Self {
            lanes: Attribute::decode(entry("lanes"))?,
            reach: Attribute::decode(entry("reach"))?,
            interior: Attribute::decode(entry("interior"))?,
            borders: Attribute::decode(entry("borders"))?,
            prefetch: prefetch.iter().map(|&[image, dy]| Some((image.try_into().ok()?, dy))).collect::<Option<_>>()?,
        })
    }
}

impl<T: Attribute> Attribute for [T; 2] {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        attribute::encode_list(context, &self.each_ref().map(|item| item.encode(context)))
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        let [first, second] = attribute::decode_list(attribute)?;
        Some([T::decode(first)?, T::decode(second)?])
    }
}

impl<T: Attribute> Attribute for Vec<[T; 2]> {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        attribute::encode_list(context, &self.iter().map(|pair| pair.encode(context)).collect::<Vec<_>>())
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        attribute::items(attribute)?.map(|pair| Attribute::decode(Some(pair))).collect()
    }
}

fn write<'c>(context: &'c Context, op: Op<'c>, entries: &[(&str, Option<Mlir<'c>>)]) {
    let named = |&(name, value): &(&str, Option<Mlir<'c>>)| Some((Identifier::new(context.mlir(), name), value?));
    let entries: Vec<_> = entries.iter().filter_map(named).collect();
    op.set_attribute(NAME, DictionaryAttribute::new(context.mlir(), &entries).into());
}

/// Looks names up in an op's plan.
fn entries<'c>(op: Op<'c>) -> Option<impl Fn(&str) -> Option<Mlir<'c>>> {
    let plan = DictionaryAttribute::try_from(op.attribute(NAME).filter(|plan| plan.is_dictionary())?).ok()?;
    Some(move |name: &str| plan.element_by_name(name))
}
