//! What each postfix token means. Infix has many of the same words, after a `$`.

use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::format::Axis;
use mlirexpr_dialects::ops::{PropertyType, Reduction, Rpn, Source};

use super::answer::{Entry, Role};

/// The entry of the token `word`, which spells `op`.
pub fn token(word: &str, op: &Rpn) -> Entry {
    let (operands, description) = meaning(op);
    let role = match op {
        Rpn::Get { .. } | Rpn::Set { .. } => Role::Variable,
        Rpn::Allocate { .. } | Rpn::Resize { .. } | Rpn::Element { .. } | Rpn::SetElement { .. } => Role::Variable,
        Rpn::Label { .. } | Rpn::Test { .. } => Role::Label,
        _ if op.effect().takes == 0 => Role::Constant,
        _ => Role::Function,
    };
    Entry::new(role, [operands, &[word]].concat().join(" "), description)
}

/// The names of the operands, and the description.
fn meaning(op: &Rpn) -> (&'static [&'static str], String) {
    let plain = |text: &str| text.to_owned();
    match *op {
        Rpn::Apply { operator } => (operator.operands(), plain(operator.description())),
        Rpn::Number { .. } | Rpn::Power { .. } => (&[], format!("The number {op}.")),
        Rpn::Dup { .. } => (&[], plain("`dupN` pushes a copy of the value `N` below the top. `dup` is `dup0`.")),
        Rpn::Swap { .. } => (&[], plain("`swapN` exchanges the top with the value `N` below it. `swap` is `swap1`.")),
        Rpn::Drop { .. } => (&[], plain("`dropN` discards `N` values. `drop` is `drop1`.")),
        Rpn::Sort { .. } => (&[], plain("`sortN` sorts `N` values, and leaves the least on top.")),
        Rpn::ArgSort { .. } => (&[], plain("`argsortN` sorts `N` values, and leaves their indices in their place.")),
        Rpn::ArgMin { .. } => (&[], plain("`argminN` replaces `N` values with the index of the least.")),
        Rpn::ArgMax { .. } => (&[], plain("`argmaxN` replaces `N` values with the index of the greatest.")),

        Rpn::Position { axis: Axis::X } => (&[], plain("This pixel's column in its plane, from 0.")),
        Rpn::Position { axis: Axis::Y } => (&[], plain("This pixel's row in its plane, from 0.")),
        Rpn::Frame => (&[], plain("The frame number, from 0.")),
        Rpn::Size { axis, clip, plane } => (&[], size(axis, clip, plane)),
        Rpn::Constant { constant, clip } => (&[], format!("{}, in the format of clip {clip}.", level(constant))),
        Rpn::Scale8 { clip } => (&["v"], format!("`v`, which is given for 8 bits, on the scale of clip {clip}.")),

        Rpn::Sample { source, dx, dy, dt, .. } => {
            let place = if (dx, dy) == (0, 0) { plain("this pixel") } else { format!("an offset of {dx},{dy}") };
            let frame = dt.map(|dt| format!(", in frame `N{dt:+}`")).unwrap_or_default();
            (&[], format!("The sample of {} at {place}{frame}.", name(source)))
        }
        Rpn::Fetch { source, .. } => (&["column", "row"], format!("The sample of {} at that place.", name(source))),
        Rpn::Write { .. } => (&["value", "column", "row"], plain("Writes `value` to the result at that place.")),
        Rpn::Result => (&["value"], plain("Stores the pixel.")),
        Rpn::Exit => (&[], plain("A value that, as the result, leaves this pixel unwritten.")),

        Rpn::Property { clip, .. } => (&[], format!("A frame property of clip {clip}, or NaN if it is missing.")),
        Rpn::HasProperty { clip, .. } => (&[], format!("1 if clip {clip} has this frame property, and otherwise 0.")),
        Rpn::SetProperty { stored_as, .. } => (&["value"], property_write(stored_as)),
        Rpn::DeleteProperty { .. } => (&[], plain("Deletes a frame property. Only `SingleExpr` has it.")),
        Rpn::Reduce { reduction, .. } => (&["value"], total(reduction)),

        Rpn::Get { .. } => (&[], plain("The value of a variable.")),
        Rpn::Set { .. } => (&["value"], plain("Pops `value` into a variable.")),
        Rpn::Allocate { size, .. } => (&[], format!("Allocates an array of {size} zeros.")),
        Rpn::Resize { .. } => (&["size"], plain("Allocates an array, or resizes it. Only `SingleExpr` has it.")),
        Rpn::Element { .. } => (&["index"], plain("An element of an array, or 0 if `index` is out of range.")),
        Rpn::SetElement { .. } => (&["value", "index"], plain("Writes an element. Out of range, it fails the frame.")),
        Rpn::Label { .. } => (&[], plain("Marks a place to jump to.")),
        Rpn::Test { .. } => (&["c"], plain("Jumps to the label if `c` is above zero.")),
    }
}

pub fn property_write(stored_as: PropertyType) -> String {
    let ty = match stored_as {
        PropertyType::Float => "as a float",
        PropertyType::Integer => "as an integer",
        PropertyType::AutoFloat => "with the type that it has on clip 0, or else as a float",
        PropertyType::AutoInteger => "with the type that it has on clip 0, or else as an integer",
    };
    format!("Writes `value` to a frame property, {ty}. Only `SingleExpr` has it.")
}

pub fn total(reduction: Reduction) -> String {
    let total = match reduction {
        Reduction::Sum => "sum",
        Reduction::Mean => "mean",
        Reduction::Min => "least",
        Reduction::Max => "greatest",
    };
    format!("Takes `value` from each pixel that gets here, and writes the {total} of them all to a frame property.")
}

fn name(source: Source) -> String {
    match source {
        Source::Clip(clip) => format!("clip {clip}"),
        Source::Plane { clip, plane } => format!("plane {plane} of clip {clip}"),
        Source::Stage(stage) => format!("the result of stage {stage}"),
    }
}

fn size(axis: Axis, clip: Option<usize>, plane: Option<usize>) -> String {
    let extent = if axis == Axis::X { "width" } else { "height" };
    match (clip, plane) {
        (None, None) => format!("The {extent} of the plane being computed, or in `SingleExpr` of plane 0."),
        (None, Some(plane)) => format!("The {extent} of plane {plane}."),
        (Some(clip), plane) => format!("The {extent} of plane {} of clip {clip}.", plane.unwrap_or(0)),
    }
}

fn level(constant: Constant) -> &'static str {
    match constant {
        Constant::RangeMin => "The bottom of the full range",
        Constant::RangeMax => "The top of the full range",
        Constant::PlaneMin => "The bottom of the frame's own range, full or limited",
        Constant::PlaneMax => "The top of the frame's own range, full or limited",
        Constant::MaskMax => "The value of a mask that is fully on",
        Constant::RangeSize => "The number of levels",
        Constant::Neutral => "Neutral chroma, and the zero of a difference",
    }
}
