//! Reads any bytes as a valid postfix program, one token to a byte, so that a small mutation is a small change.

use mlirexpr_conformance::{Case, ClipSpec, Fill, OneOrMany};

const FORMATS: [&str; 8] = ["GRAY8", "GRAY8", "GRAY10", "GRAY16", "GRAY24", "GRAY32", "GRAYH", "GRAYS"];
const LABELS: usize = 6;

/// The tokens that take and leave so many values. `?` and `0 +` keep NaN and −0, whose order is open, out of the sort.
const TOKENS: &[(usize, usize, &str)] = &[
    (0, 1, "x;x;x;y;y;x[-1,0];x[1,0];x[0,-1];x[0,1];x[2,1]:m;y[-3,0]:m;X;Y;N;width;p@;p@;q@;q@;^exit^"),
    (0, 1, "0;1;1;2;3;4;7;8;16;128;255;256;65535;-1;0.5;0.1;-0;2.2;1e10;16777216;2147483647;inf;nan"),
    (1, 0, "p!;p!;q!;q!;drop;2 t{}!;p@ 7 bitand t{}!"),
    (1, 1, "abs;neg;not;sgn;sqrt;floor;ceil;round;trunc;bitnot;exp;log;sin;tanh;2 pow;2 /;3 /;t{}@;Y x[];Y y[]:m"),
    (1, 2, "dup;dup"),
    (2, 1, "+;+;+;-;-;*;*;/;%;min;max;<;>;=;>=;and;or;xor;bitand;bitor;bitxor;pow;copysign;x[]"),
    (2, 2, "swap"),
    (2, 3, "dup1"),
    (3, 1, "?;?;clip;fma"),
    (3, 3, "swap2;dup dup = swap 0 ? 0 + swap dup dup = swap 0 ? 0 + swap2 dup dup = swap 0 ? 0 + sort3"),
];

/// `None` if there are too few bytes to choose the clips.
pub fn case(bytes: &[u8]) -> Option<Case> {
    let (&[formats, options, width], code) = bytes.split_first_chunk()?;
    let format = |bits: u8| FORMATS[usize::from(bits % 8)];
    let clip = |bits, fill| ClipSpec::new(format(bits), u32::from(width) + 1, 3, fill);
    Some(Case {
        expr: OneOrMany::One(text(code)),
        clips: vec![clip(formats, Fill::Extremes), clip(formats >> 3, Fill::Noise)],
        format: Some(format(options).to_owned()),
        boundary: Some(u32::from(options >> 3 & 1)),
        opt: Some(u32::from(options >> 4 == 1)),
        loop_limit: Some(40),
        ..Case::default()
    })
}

fn text(code: &[u8]) -> String {
    let tokens: Vec<_> = TOKENS
        .iter()
        .flat_map(|&(takes, leaves, tokens)| tokens.split(';').map(move |token| (takes, leaves, token)))
        .collect();
    let mut text = "t{}^8 0 p! 1 q! ".to_owned();
    let (mut depth, mut placed) = (0, [false; LABELS]);
    for &byte in code {
        let choice = usize::from(byte) % (tokens.len() + 3 * LABELS);
        if let Some(&(takes, leaves, token)) = tokens.get(choice) {
            text += &format!("{}{token} ", "x ".repeat(takes.saturating_sub(depth)));
            depth = depth.saturating_sub(takes) + leaves;
            continue;
        }
        // One value is on the stack at every label.
        let (label, is_jump) = ((choice - tokens.len()) % LABELS, choice - tokens.len() >= LABELS);
        text += &balance(depth, 1 + usize::from(is_jump));
        depth = 1;
        match (is_jump, placed[label]) {
            (true, false) => text += &format!("l{label}# "),
            // Most loops should end before the limit does.
            (true, true) => text += &format!("q@ 1 + dup q! 9 < and l{label}# "),
            (false, false) => text += &format!("#l{label} "),
            (false, true) => {}
        }
        placed[label] |= !is_jump;
    }
    text += &balance(depth, 1);
    (0..LABELS).filter(|&label| !placed[label]).fold(text, |text, label| text + &format!("#l{label} "))
}

fn balance(depth: usize, wanted: usize) -> String {
    "y ".repeat(wanted.saturating_sub(depth)) + &"+ ".repeat(depth.saturating_sub(wanted))
}
