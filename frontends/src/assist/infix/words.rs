//! What the words of the infix language itself mean.

use mlirexpr_dialects::Function;
use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::Rpn;

use crate::assist::answer::{Entry, Role};
use crate::assist::vocabulary;
use crate::infix::builtin::Builtin;
use crate::infix::operator::Binary;
use crate::postfix::token;

/// A word, how it is written if that takes more than the word, and its description.
type Row = (&'static str, &'static str, &'static str);

const KEYWORDS: &[Row] = &[
    ("RESULT", "", "The pixel's value. Every path through an `Expr` must assign it, or call `exit()`."),
    ("function", "function name(a, b) { … }", "Defines a function. Each call is inlined, so there is no recursion."),
    ("return", "return value", "Ends a function, with or without a value."),
    ("if", "if (condition) { … } else { … }", "Runs a block if the condition is not 0."),
    ("else", "if (condition) { … } else { … }", "Runs a block if the condition is 0."),
    ("while", "while (condition) { … }", "Repeats a block for as long as the condition is not 0."),
    ("goto", "goto label", "Jumps to `label:` in the same function."),
    ("global", "<global<a><b>>", "Lets the next function use these top-level variables. `<global.all>` gives it all."),
    ("Value", "", "A parameter that takes a copy of any number."),
    ("Literal", "", "A parameter that takes a number written in the text, and can serve as an offset."),
    ("Clip", "", "A parameter that takes a clip or a buffer."),
    ("Array", "", "A parameter that takes an array, by reference."),
    ("defined", "defined(NAME)", "Whether the macro exists."),
    ("consteval", "consteval(e)", "The value of `e`, which the preprocessor must be able to compute."),
    ("is_consteval", "is_consteval(e)", "Whether the preprocessor can compute `e`."),
    ("static_assert", "static_assert(e, message)", "Stops with the message, unless `e` is a true constant."),
];

pub const DIRECTIVES: &[Row] = &[
    ("@define", "@define NAME(a, b) body", "Defines a macro, with or without parameters."),
    ("@undef", "@undef NAME", "Forgets a macro."),
    ("@if", "@if constant", "Keeps the lines up to `@else` or `@endif` if the constant is not 0."),
    ("@ifdef", "@ifdef NAME", "Keeps the lines up to `@else` or `@endif` if the macro exists."),
    ("@ifndef", "@ifndef NAME", "Keeps the lines up to `@else` or `@endif` unless the macro exists."),
    ("@else", "", "Keeps the lines up to `@endif` if those before were skipped."),
    ("@endif", "", "Ends an `@if`, an `@ifdef` or an `@ifndef`."),
    ("@error", "@error text", "Stops with this message."),
    ("@requires", "@requires name", "Adds a library to this stage."),
];

/// Those that end in `_0__` exist for every clip.
const PREDEFINED: &[(&str, &str)] = &[
    ("__EXPR__", "Defined in `Expr` and `VkExpr`."),
    ("__SINGLEEXPR__", "Defined in `SingleExpr`."),
    ("__GPU__", "Defined in `VkExpr`."),
    ("__PLANE_NO__", "The plane being computed. `SingleExpr` lacks it."),
    ("__WIDTH__", "The width of the output's plane 0."),
    ("__HEIGHT__", "The height of the output's plane 0."),
    ("__SUBSAMPLE_W__", "How many times the width of the output's other planes is halved."),
    ("__SUBSAMPLE_H__", "How many times the height of the output's other planes is halved."),
    ("__NUM_PLANES__", "The number of the output's planes."),
    ("__OUTPUT_BITDEPTH__", "The bits of each sample of the output."),
    ("__OUTPUT_SAMPLETYPE__", "0 if the output holds integers, and 1 if it holds floats."),
    ("__OUTPUT_COLORFAMILY__", "1 if the output is gray, 2 if it is RGB, and 3 if it is YUV."),
    ("__INPUT_NUM__", "The number of clips."),
    ("__INPUT_BITDEPTH_0__", "The bits of each sample of the clip of this number."),
    ("__INPUT_SAMPLETYPE_0__", "0 if the clip of this number holds integers, and 1 if it holds floats."),
    ("__INPUT_COLORFAMILY_0__", "1 if the clip of this number is gray, 2 if it is RGB, and 3 if it is YUV."),
    ("__INPUT_NUM_PLANES_0__", "The number of planes of the clip of this number."),
    ("__INPUT_WIDTH_0__", "The width of the clip of this number. Only `SingleExpr` has it."),
    ("__INPUT_HEIGHT_0__", "The height of the clip of this number. Only `SingleExpr` has it."),
    ("__INPUT_SUBSAMPLE_W_0__", "How many times that clip's chroma is halved across. Only `SingleExpr` has it."),
    ("__INPUT_SUBSAMPLE_H_0__", "How many times that clip's chroma is halved down. Only `SingleExpr` has it."),
];

/// All that may stand in a statement.
pub fn all() -> impl Iterator<Item = String> {
    let constants = ["x", "y", "z", "X", "Y", "N", "pi"].iter().chain(Constant::NAMES).map(|name| format!("${name}"));
    let tables = KEYWORDS.iter().map(|row| row.0).chain(PREDEFINED.iter().map(|row| row.0));
    Builtin::names().chain(["nth_1"]).chain(tables).map(str::to_owned).chain(constants)
}

pub fn describe(word: &str) -> Option<Entry> {
    if let Some(&(_, code, description)) = KEYWORDS.iter().chain(DIRECTIVES).find(|row| row.0 == word) {
        return Some(Entry::new(Role::Keyword, if code.is_empty() { word } else { code }, description));
    } else if let Some(name) = word.strip_prefix('$') {
        let op = token::read(name)?.ok()?;
        let is_constant = matches!(op, Rpn::Sample { .. } | Rpn::Position { .. } | Rpn::Frame | Rpn::Constant { .. });
        return (is_constant || ["pi", "width", "height"].contains(&name)).then(|| vocabulary::token(word, &op));
    } else if let Some(builtin) = Builtin::named(word, false) {
        let (parameters, description) = function(builtin);
        return Some(Entry::new(Role::Function, format!("{word}({parameters})"), description));
    }
    let stem = word.strip_suffix("__")?.trim_end_matches(|character: char| character.is_ascii_digit());
    let (_, description) = PREDEFINED.iter().find(|row| row.0 == word || row.0.strip_suffix("0__") == Some(stem))?;
    Some(Entry::new(Role::Constant, word, *description))
}

pub fn sign(sign: Binary) -> Entry {
    let description = match sign {
        Binary::Power => Operator::Math(Function::Pow).description(),
        Binary::Equal => Operator::Equal.description(),
        Binary::NotEqual => "1 if `a` differs from `b`, and otherwise 0.",
        Binary::And => Operator::And.description(),
        Binary::Or => Operator::Or.description(),
        Binary::BitAnd => Operator::BitAnd.description(),
        Binary::BitXor => Operator::BitXor.description(),
        Binary::BitOr => Operator::BitOr.description(),
        _ => sign.spelling().parse().map(Operator::description).expect("postfix spells the other signs alike"),
    };
    Entry::new(Role::Function, format!("a {} b", sign.spelling()), description)
}

/// The parameters, and the description.
fn function(builtin: Builtin) -> (String, String) {
    let (parameters, description) = match builtin {
        Builtin::Operator(operator) => return (operator.operands().join(", "), operator.description().to_owned()),
        Builtin::Scale8(clip) => return ("v".to_owned(), vocabulary::token("", &Rpn::Scale8 { clip }).description),
        Builtin::SetProperty(stored_as) => return ("Name, value".to_owned(), vocabulary::property_write(stored_as)),
        Builtin::Reduce(reduction) => return ("Name, value".to_owned(), vocabulary::total(reduction)),
        Builtin::Nth(_) => ("…", "`nth_1` is the least of its arguments, `nth_2` the next, and so on."),
        Builtin::Dyn => (
            "clip, column, row",
            "The sample at a computed place. A fourth argument is the boundary mode, or in `SingleExpr` the plane.",
        ),
        Builtin::Store => {
            ("column, row, value", "Writes a pixel of the result. `SingleExpr` takes the plane before the value.")
        }
        Builtin::Exit => ("", "Leaves this pixel unwritten. It does not stop the program."),
        Builtin::New => ("size", "An array of zeros, to be assigned to a variable."),
        Builtin::Resize => ("size", "Changes the size of the array that it is assigned to. Only `SingleExpr` has it."),
        Builtin::HasProperty => ("clip, Name", "1 if the clip has this frame property, and otherwise 0."),
        Builtin::RemoveProperty => ("Name", "Deletes a frame property. Only `SingleExpr` has it."),
        Builtin::Plane => ("clip, number", "One plane of a clip, to be read whichever plane is being computed."),
    };
    (parameters.to_owned(), description.to_owned())
}
