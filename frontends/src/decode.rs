//! The bytes of a source file, as editors save them, to text.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use mlirexpr_dialects::Diagnostic;

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and ends every line with `\n`.
///
/// Comments may be in any code page that extends ASCII. Elsewhere its letters could only be guessed at, so they are
/// an error.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    // A program starts with an ASCII character, so the zeros around it tell the encoding as well as a mark does.
    let wide = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(bytes, UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(bytes, UTF_16BE),
        _ => return narrow(bytes),
    };
    let damaged = || Diagnostic::error("this is damaged UTF-16 or UTF-32, or is not text").help("save it as UTF-8");
    narrow(wide.ok_or_else(damaged)?.as_bytes())
}

fn utf16(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}

fn narrow(bytes: &[u8]) -> Result<String, Diagnostic> {
    const END_OF_FILE: &[u8] = b"\x1a";
    const NO_BREAK_SPACE: u8 = 0xA0;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let bytes = bytes.strip_suffix(END_OF_FILE).unwrap_or(bytes);
    let mut bytes = bytes.to_vec();
    bytes.dedup_by(|second, first| {
        let is_pair = (*first, *second) == (b'\r', b'\n');
        if is_pair {
            *first = b'\n';
        }
        is_pair
    });
    let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut text = String::with_capacity(bytes.len());
    for (index, line) in lines.enumerate() {
        if index > 0 {
            text.push('\n');
        }
        let (code, comment) = line.split_at(line.iter().position(|&byte| byte == b'#').unwrap_or(line.len()));
        if str::from_utf8(code).is_err()
            && let Some(byte) = code.iter().find(|&&byte| !byte.is_ascii() && byte != NO_BREAK_SPACE)
        {
            let message = format!("line {} is not UTF-8: it has the byte {byte:#04X} outside a comment", index + 1);
            return Err(Diagnostic::error(message).help("retype that character, or save the file as UTF-8"));
        }
        for part in [code, comment] {
            text += &str::from_utf8(part).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(part).0, Into::into);
        }
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::decode;

    const CLEAN: &str = "a = 1 # größe\nRESULT = a\n";

    #[test]
    fn every_unicode_encoding_and_line_end_gives_the_clean_text() {
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let text = mark.to_owned() + &CLEAN.replace('\n', line_end);
                let encodings: [Vec<u8>; 5] = [
                    text.bytes().collect(),
                    text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                    text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                    text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                    text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
                ];
                for bytes in encodings {
                    assert_eq!(decode(&bytes).as_deref(), Ok(CLEAN), "{bytes:?}");
                }
            }
        }
    }

    #[test]
    fn a_comment_may_be_in_any_code_page() {
        assert_eq!(decode(&encoding_rs::WINDOWS_1252.encode(CLEAN).0).as_deref(), Ok(CLEAN));
        for encoding in [encoding_rs::SHIFT_JIS, encoding_rs::GBK, encoding_rs::BIG5] {
            let text = decode(&encoding.encode("a = 1 # 表示\r\nRESULT = a").0).unwrap();
            assert!(text.starts_with("a = 1 # ") && text.ends_with("\nRESULT = a") && text.lines().count() == 2);
        }
    }

    #[test]
    fn a_code_page_outside_a_comment_is_not_guessed() {
        assert_eq!(decode(b"a\xA0= 1\x1a").as_deref(), Ok("a\u{a0}= 1"));
        let error = decode(b"a = 1\r\nRESULT = a \x96 1").unwrap_err();
        assert_eq!(error.message, "line 2 is not UTF-8: it has the byte 0x96 outside a comment");
    }

    #[test]
    fn a_cut_off_wide_encoding_is_an_error() {
        assert!(decode(b"\xFF\xFEa\0b").unwrap_err().message.contains("damaged"));
        assert!(decode(b"\xFF\xFE\0\0a\0\0").unwrap_err().message.contains("damaged"));
    }
}
