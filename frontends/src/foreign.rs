//! The words of AviSynth's Expr, masktools, ffmpeg's geq and Forth, with what to write here in their place.

/// What to tell someone who uses a word, in each of our languages.
#[derive(Clone, Copy)]
pub struct Advice {
    pub postfix: &'static str,
    pub infix: &'static str,
}

type Table<T> = &'static [(&'static [&'static str], T)];

const fn each(postfix: &'static str, infix: &'static str) -> Advice {
    Advice { postfix, infix }
}

const fn both(advice: &'static str) -> Advice {
    each(advice, advice)
}

/// AviSynth's constants that follow the format, where ours have other names. They take a clip's letter as a suffix, as in `ymin_y`.
#[rustfmt::skip]
const LEVELS: Table<Advice> = &[
    (&["ymin", "cmin"], each("write `16 scale8`, or `plane_min` to follow the frame's range", "write `scale8(16)`, or `$plane_min` to follow the frame's range")),
    (&["ymax"], each("write `235 scale8`, or `plane_max` to follow the frame's range", "write `scale8(235)`, or `$plane_max` to follow the frame's range")),
    (&["cmax"], each("write `240 scale8`, or `plane_max` to follow the frame's range", "write `scale8(240)`, or `$plane_max` to follow the frame's range")),
    (&["yrange_min"], both("write `0`")),
    (&["range_half"], each("write `neutral`, but for float luma, where that is 0, `0.5`", "write `$neutral`, but for float luma, where that is 0, `0.5`")),
    (&["yrange_half"], each("write `range_size 2 /`", "write `$range_size / 2`")),
    (&["yrange_max"], each("write `mask_max`", "write `$mask_max`")),
];

#[rustfmt::skip]
const CONSTANTS: Table<Advice> = &[
    (&["frameno"], each("write `N`", "write `$N`")),
    (&["sx"], each("write `X`", "write `$X`")),
    (&["sy"], each("write `Y`", "write `$Y`")),
    (&["sxr"], each("write `X width 1 - /`", "write `$X / ($width - 1)`")),
    (&["syr"], each("write `Y height 1 - /`", "write `$Y / ($height - 1)`")),
    (&["W"], each("write `width`", "write `$width`")),
    (&["H"], each("write `height`", "write `$height`")),
    (&["SW", "SH"], both("write `1` for luma, and 0.5 for chroma that is subsampled by half")),
    (&["time"], both("divide the frame number by that of the clip's last frame")),
    (&["T"], each("write `N x._DurationNum * x._DurationDen /`", "write `$N * $x._DurationNum / $x._DurationDen`")),
    (&["PI"], each("write `pi`", "write `$pi`")),
    (&["E"], both("write `2.718281828`")),
    (&["PHI"], both("write `1.618033989`")),
    (&["bitdepth"], each("put the number in from the script: `clip.format.bits_per_sample`", "call `get_bitdepth(0)` after `@requires std`")),
    (&["sbitdepth", "i8", "i10", "i12", "i14", "i16", "f32"], both("nothing is scaled by itself here: give numbers in the clip's own range, or scale 8-bit ones with `scale8`")),
];

#[rustfmt::skip]
const FUNCTIONS: Table<Advice> = &[
    (&["scaleb", "yscaleb"], each("write `scale8`", "write `scale8(a)`")),
    (&["scalef", "yscalef"], each("write `mask_max * 255 /`", "write `a * $mask_max / 255`")),
    (&["ln"], each("write `log`", "write `log(a)`")),
    (&["sign"], each("write `sgn`", "write `sgn(a)`")),
    (&["hypot"], each("write `dup * swap dup * + sqrt`", "write `sqrt(a * a + b * b)`")),
    (&["mod"], each("write `%`, which has the sign of the dividend", "write `a - b * floor(a / b)`, or `a % b` for the sign of the dividend")),
    (&["eq"], each("write `=`", "write `a == b`")),
    (&["gt"], each("write `>`", "write `a > b`")),
    (&["gte"], each("write `>=`", "write `a >= b`")),
    (&["lt"], each("write `<`", "write `a < b`")),
    (&["lte"], each("write `<=`", "write `a <= b`")),
    (&["between"], each("write `dup2 >= swap2 <= and`", "write `a >= b && a <= c`")),
    (&["if"], each("write `?`", "write `a ? b : c`")),
    (&["ifnot"], each("write `swap ?`", "write `a ? c : b`")),
    (&["not"], each("write `not`", "write `!a`")),
    (&["bitand"], each("write `bitand`", "write `a & b`")),
    (&["bitor"], each("write `bitor`", "write `a | b`")),
    (&["lerp"], each("write `swap dup2 - * +`", "write `a + (b - a) * c`")),
    (&["isnan"], each("write `dup = not`", "write `a != a`")),
    (&["isinf"], each("write `abs inf =`", "write `abs(a) == inf`")),
    (&["gauss"], each("write `dup * -2 / exp 2 pi * sqrt /`", "write `exp(-a * a / 2) / sqrt(2 * $pi)`")),
    (&["squish"], each("write `4 * exp 1 + 1 swap /`", "write `1 / (1 + exp(4 * a))`")),
    (&["st", "ld"], each("a variable is assigned as `name!` and read as `name@`", "a variable has a name, as in `total = 0`")),
    (&["lum", "r"], each("write `x^0[]`, which reads the nearest sample", "write `dyn(plane($x, 0), a, b)`, which reads the nearest sample")),
    (&["cb", "g"], each("write `x^1[]`, which reads the nearest sample", "write `dyn(plane($x, 1), a, b)`, which reads the nearest sample")),
    (&["cr", "b"], each("write `x^2[]`, which reads the nearest sample", "write `dyn(plane($x, 2), a, b)`, which reads the nearest sample")),
    (&["p", "alpha"], each(
        "write `x[]`, which reads the nearest sample of the plane being computed",
        "write `dyn($x, a, b)`, which reads the nearest sample of the plane being computed",
    )),
    (&["random"], both("there are no random numbers: pass a clip of noise, or hash the coordinates")),
];

/// Infix has its own advice for operators.
#[rustfmt::skip]
const POSTFIX_OPERATORS: Table<&str> = &[
    (&["=="], "write `=`"),
    (&["!=", "<>"], "write `= not`"),
    (&["&&"], "write `and`"),
    (&["||"], "write `or`"),
    (&["!"], "write `not`"),
    (&["&"], "write `and` for logic, as in AviSynth and masktools, or `bitand` for bits"),
    (&["|"], "write `or` for logic, as in AviSynth and masktools, or `bitor` for bits"),
    (&["°", "@"], "write `xor`"),
    (&["&u", "&s"], "write `bitand`"),
    (&["|u", "|s"], "write `bitor`"),
    (&["°u", "°s", "@u", "@s"], "write `bitxor`"),
    (&["~", "~u", "~s"], "write `bitnot`"),
    (&["<<", "<<u", "<<s"], "write `exp2 *`"),
    (&[">>", ">>u", ">>s"], "write `exp2 / floor`"),
    (&["^"], "write `pow`"),
    (&["rot"], "write `swap swap2`"),
    (&["-rot"], "write `swap2 swap`"),
    (&["over"], "write `dup1`"),
    (&["nip"], "write `swap drop`"),
    (&["tuck"], "write `swap dup1`"),
];

fn find<T: Copy>(table: Table<T>, word: &str) -> Option<T> {
    table.iter().find(|(words, _)| words.contains(&word)).map(|&(_, advice)| advice)
}

pub fn constant(word: &str) -> Option<Advice> {
    let level = match word.rsplit_once('_') {
        Some((level, clip)) if matches!(clip.as_bytes(), [b'a'..=b'z']) => level,
        _ => word,
    };
    find(LEVELS, level).or(find(CONSTANTS, word))
}

pub fn function(word: &str) -> Option<Advice> {
    find(FUNCTIONS, word)
}

/// The advice for a word of any kind.
pub fn in_postfix(word: &str) -> Option<&'static str> {
    constant(word).or(function(word)).map(|advice| advice.postfix).or(find(POSTFIX_OPERATORS, word))
}
