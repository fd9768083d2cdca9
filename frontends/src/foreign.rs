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

/// AviSynth's constants that follow the format. They take a clip's letter as a suffix, as in `ymin_y`.
#[rustfmt::skip]
const LEVELS: Table<Advice> = &[
    (&["ymin", "cmin"], both("write `16` for 8 bits, and 16 × 2^(bits − 8) for more")),
    (&["ymax"], both("write `235` for 8 bits, and 235 × 2^(bits − 8) for more")),
    (&["cmax"], both("write `240` for 8 bits, and 240 × 2^(bits − 8) for more")),
    (&["range_min", "yrange_min"], both("write `0`, or -0.5 for float chroma")),
    (&["range_half", "yrange_half"], both("write `128` for 8 bits, 2^(bits − 1) for more, 0.5 for float, and 0 for float chroma")),
    (&["range_max", "yrange_max"], both("write `255` for 8 bits, 2^bits − 1 for more, 1 for float, and 0.5 for float chroma")),
    (&["range_size"], both("write `256` for 8 bits, 2^bits for more, and 1 for float")),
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
    (&["sbitdepth", "i8", "i10", "i12", "i14", "i16", "f32"], both("nothing is scaled here: give numbers in the clip's own range")),
];

#[rustfmt::skip]
const FUNCTIONS: Table<Advice> = &[
    (&["scaleb", "yscaleb"], both("multiply by 2^(bits − 8), which is 256 for 16 bits, or divide by 255 for float luma")),
    (&["scalef", "yscalef"], both("multiply by (2^bits − 1) / 255, which is 257 for 16 bits, or divide by 255 for float luma")),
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
    (&["p", "lum", "cb", "cr", "r", "g", "b", "alpha"], each(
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
