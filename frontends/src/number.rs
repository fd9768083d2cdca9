//! Numeric literals.

use mlirexpr_dialects::ops::Literal;

/// Reads a decimal, octal or hexadecimal number, with the nearest float32 as its value.
pub fn read(word: &str) -> Option<Literal> {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    let signed = digits.len() < word.len();
    // C's `strtof` allows a payload, and akarin's literals follow it.
    let digits = match digits.split_once('(') {
        Some((nan, payload)) if nan.eq_ignore_ascii_case("nan") && is_payload(payload) => nan,
        _ => digits,
    };
    let is_named = ["inf", "infinity", "nan"].iter().any(|name| digits.eq_ignore_ascii_case(name));
    if !is_named && !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let (value, exact, plain) = if let Some(digits) = digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        let exact = hexadecimal(digits)?;
        (exact as f32, exact, !digits.contains(['.', 'p', 'P']))
    } else if !signed && digits.starts_with('0') && digits.bytes().all(|digit| matches!(digit, b'0'..=b'7')) {
        // Every other Expr filter reads `-010` as decimal.
        let exact = scaled(digits.bytes().map(|digit| u64::from(digit - b'0')), 3, 0);
        (exact as f32, exact, true)
    } else {
        (digits.parse().ok()?, digits.parse().ok()?, digits.bytes().all(|digit| digit.is_ascii_digit()))
    };
    let (value, exact) = if word.starts_with('-') { (-value, -exact) } else { (value, exact) };
    // akarin takes any 32 bits that are written as an integer.
    let most = if plain { u32::MAX.into() } else { i32::MAX.into() };
    let fits = exact.fract() == 0.0 && (f64::from(i32::MIN)..=most).contains(&exact);
    Some(Literal { value, integer: if fits { Some(exact as i64 as i32) } else { None } })
}

/// Reads an unsigned decimal or hexadecimal number as a float64.
pub fn read_wide(word: &str) -> Option<f64> {
    word.strip_prefix("0x").or(word.strip_prefix("0X")).map_or_else(|| word.parse().ok(), hexadecimal)
}

fn is_payload(text: &str) -> bool {
    text.strip_suffix(')').is_some_and(|text| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'))
}

fn hexadecimal(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: Vec<_> =
        whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if digits.is_empty() || !magnitude.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    // Through a float, so that an absurd exponent saturates.
    let exponent = i64::from(exponent.parse::<f64>().ok()? as i32) - 4 * fraction.len() as i64;
    Some(scaled(digits.into_iter().map(u64::from), 4, exponent))
}

/// The number with these digits of `bits` bits each, times `2^exponent`.
///
/// Digits that do not fit leave the last bit set, so rounding the result to float32 rounds only once.
fn scaled(digits: impl Iterator<Item = u64>, bits: u32, mut exponent: i64) -> f64 {
    let mut mantissa = 0_u64;
    for digit in digits {
        if mantissa >> 48 == 0 {
            mantissa = mantissa << bits | digit;
        } else {
            mantissa |= u64::from(digit != 0);
            exponent += i64::from(bits);
        }
    }
    mantissa as f64 * 2_f64.powi(exponent.clamp(-900, 900) as i32)
}
