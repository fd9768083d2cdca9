//! Programs that aim at the range analysis, the simplifier and integer lanes.

use fastrand::Rng;

use super::choice::pick;
use super::tree::Node;
use crate::Case;

/// In a template, `_` is any operand, `$` a sample, `K` a whole number, `F` a fraction, `R` one that is close to a simple
/// ratio, `D` a divisor, `W` a weight, `M` the first clip's maximum and `~` a comparison.
#[rustfmt::skip]
const TEMPLATES: &[&str] = &[
    // Sums that saturate.
    "_ _ +", "_ _ -", "_ K +", "_ K -", "K _ -", "$ $ - K +", "$ $ + $ -", "$ $ $ - -", "$ dup + $ -", "$ $ + $ +",
    "$ $ - abs", "_ K - abs", "_ abs", "_ neg", "_ _ min", "_ _ max", "_ K min", "_ K max", "_ _ _ clip", "_ 0 M clip",
    "_ K K clip", "$ $ $ - $ K - _ 0 > swap2 ? -", "_ $ dup1 dup1 max swap2 min -", "_ _ _ sort3 drop swap drop",
    // Conditions.
    "_ _ ~", "_ K ~", "_ F ~", "$ $ - K ~", "$ $ + K ~", "$ $ K + ~", "_ _ ~ _ _ ?", "_ K ~ K K ?", "_ _ _ ?", "_ sgn",
    "_ dup K ~ swap K ?", "_ $ dup1 dup1 ~ swap2 swap - K ?", "_ $ dup1 dup1 ~ swap2 ?", "_ _ ~ _ *", "_ _ ~ not",
    "_ _ and", "_ _ xor", "_ _ ~ _ K ~ or",
    // Products, and fixed point.
    "_ _ *", "_ K *", "_ F *", "_ F +", "_ dup *", "_ K * _ K * +", "_ F * _ +", "_ K _ fma", "_ 0 *", "_ -1 *",
    "$ $ w! M w@ - * $ w@ * + M /", "$ $ + 2 /", "$ $ 2 * + $ + 4 /",
    // Rounding, and lines.
    "_ D /", "_ D /", "_ D / floor", "_ D / trunc", "_ F * round", "_ F * ceil", "_ F * floor", "_ F * trunc", "_ D %",
    "_ F %", "$ K - D / M *", "$ F * K +", "$ $ - F * K +", "K $ F * -", "_ F * dup floor -", "_ dup * _ dup * + sqrt",
    "_ _ /", "_ K bitand", "_ _ bitxor", "_ _ bitor",
    // Quotients that are moved or limited before they are rounded.
    "_ $ $ * M / +", "K _ D / -", "_ D / _ min", "_ _ ~ $ $ * M / M $ $ * D / - ?", "_ D / _ D / +", "_ D / K + K max",
    // Fractions that stay clear of the halves, or just fail to.
    "$ dup $ swap - $ * M / +", "$ M / w! $ w@ * $ 1 w@ - * +", "$ R * $ R * +", "_ R * _ R * -", "$ D / $ D / + $ D / +",
    "_ R * _ R * min", "$ $ - R * abs", "_ R * K + _ D / + round", "$ R * $ R * + 0.5 + floor", "$ M / $ M / * M *",
    // Chains of averages, and sums of products.
    "$ 3 * $ + 4 /", "$ dup $ swap - 0.375 * +", "_ _ + _ 2 * + 4 / round", "$ $ + $ 2 * + $ 4 * + 8 / floor",
    "$ 11 * $ 5 * + 16 / ceil", "$ 3 * K + 4 /", "$ W * $ W * + $ W * + $ W * + $ W * +", "$ $ - dup * $ $ - $ W - * +",
    "x[-1,0] W * x W * + x[1,0] W * + x[2,0] W * + _ +",
    // Functions of one integer that are only steps or lines.
    "$ M / F pow F ~", "$ M / R pow R ~ K K ?", "$ $ - abs 1 + log F ~ _ _ ?", "$ sqrt D / floor K *", "$ 1 + log exp R *",
    // Arms that are worth skipping.
    "_ _ ~ _ $ atan2 K * _ ?", "_ K ~ _ _ $ / sqrt $ / ?", "N K ~ _ _ ?", "Y K ~ _ $ / $ / _ ?",
    // The sign of a zero.
    "1 _ / 0 >", "K _ copysign",
    // Coordinates.
    "X K + Y K - x[]", "X _ + Y x[]:m", "X D % Y D / x[]", "X K + 0 max Y x[]:m", "X N + D % Y x[]",
    "X _ + width 1 - min Y x[]:r", "K X - Y x[]:m", "X Y X F * + floor dup1 dup1 1 + x[] swap2 swap 1 - swap x[]:c -",
];

/// Whole programs. A loop takes one turn for each pixel's own count, so that it is not unrolled.
#[rustfmt::skip]
const PROGRAMS: &[&str] = &[
    "_ s! 0 i! #l s@ _ + s! i@ 1 + i! i@ $ 5 % < l# s@ i@ K * +",
    "_ s! 4 i! #l s@ i@ K * - _ max s! i@ 1 - i! i@ 0 > $ i@ ~ and l# s@",
    "0 s! 0 i! #l i@ $ 7 min >= e# X i@ + Y x[] K * s@ + s! i@ 0.5 + i! 1 l# #e s@ D /",
    "_ s! _ K ~ e# s@ _ * sqrt 9 / floor K - s! #e s@ _ +",
    "_ ## buf0 buf0[1,0] - _ +",
];

const DIVISORS: &[i32] = &[2, 2, 3, 4, 5, 6, 7, 8, 9, 10, 16, 24, 25, 41, 49, 128, 255, 256, 1023, 4096, 65535, -2, -3];
const WEIGHTS: &[i32] = &[1, 1, -1, 2, 3, -3, 7, 20, 63, 64, -64, 65, 127, -128, 255, 32767, -32768];
const RATIOS: &[&str] =
    &["0.2", "0.4", "0.6", "0.8", "-0.2", "1.2", "0.04", "0.3", "0.3333333", "0.33333334", "0.142857143", "0.20001"];
const FRACTIONS: &[&str] = &[
    "0.5",
    "0.5",
    "0.25",
    "0.375",
    "1.5",
    "-0.5",
    "-0.75",
    "0.00390625",
    "127.5",
    "255.5",
    "0.1",
    "0.8",
    "1.01",
    "-1.164",
    "2.49",
    "0.3333333",
    "219.9",
    "0x1p-16",
    "0x1p-24",
    "0x1p-30",
    "-0.0",
];

pub fn program(setting: &Case, random: &mut Rng) -> Node {
    let clips = setting.clips().expect("the formats are valid");
    let maximum = clips[0].format.sample.maximum().unwrap_or(1);
    let is_float = clips.iter().any(|clip| clip.format.sample.is_float());
    let mut writer = Writer { random, clips: clips.len(), maximum, is_float };
    if writer.random.u8(..6) == 0 {
        let template = pick(writer.random, PROGRAMS);
        return writer.fill(template, 1);
    }
    let depth = writer.random.u32(1..=3);
    writer.operation(depth)
}

struct Writer<'a> {
    random: &'a mut Rng,
    clips: usize,
    maximum: u32,
    is_float: bool,
}

impl Writer<'_> {
    fn operation(&mut self, depth: u32) -> Node {
        let template = pick(self.random, TEMPLATES);
        // Where a sort puts NaN and -0 is left open, so it takes only integer samples.
        match template.contains("sort") {
            true if self.is_float => self.operation(depth),
            true => self.fill(&template.replace('_', "$ K +"), 0),
            false => self.fill(template, depth - 1),
        }
    }

    fn fill(&mut self, template: &str, depth: u32) -> Node {
        let words: Vec<_> = template.split(' ').map(|word| self.word(word)).collect();
        let operands: Vec<_> = template.matches('_').map(|_| self.operand(depth)).collect();
        Node::value(words.join(" "), operands)
    }

    fn operand(&mut self, depth: u32) -> Node {
        match self.random.u8(..12) {
            0..=8 if depth > 0 => self.operation(depth),
            0 => Node::leaf(pick(self.random, &["X", "Y", "N"])),
            _ => Node::leaf(self.word("$")),
        }
    }

    fn word(&mut self, word: &str) -> String {
        match word {
            "$" => {
                let clip = pick(self.random, &["x", "y", "z"][..self.clips]);
                format!("{clip}{}", pick(self.random, &["", "", "[1,0]", "[-1,0]", "[2,1]"]))
            }
            "K" => {
                let bits = pick(self.random, &[0, 0, 1, 1, 2, 3, 4, 7, 7, 8, 8, 10, 15, 16, 23, 24, 30]);
                let near = (1i64 << bits) + self.random.i64(-1..=1);
                (if self.random.u8(..5) == 0 { -near } else { near }).to_string()
            }
            "F" => pick(self.random, FRACTIONS).to_owned(),
            "R" => pick(self.random, RATIOS).to_owned(),
            "W" => pick(self.random, WEIGHTS).to_string(),
            "D" => pick(self.random, DIVISORS).to_string(),
            "M" => self.maximum.to_string(),
            "~" => pick(self.random, &["<", "<=", ">", ">=", "="]).to_owned(),
            _ => word.to_owned(),
        }
    }
}
