//! The one binary in the wheel, so that LLVM is in there once.
//!
//! It exports the plugin's entry point for VapourSynth, and the functions below for the Python package, which
//! calls them through ctypes. The two always ship together, so these functions are no public interface.

use std::ffi::{CStr, c_char};
use std::{panic, slice};

use mlirexpr_runtime::{Report, Syntax, Transpilation, decode, platform, transpile};

/// A string that ends with a NUL, and lives until the call that it was passed to returns.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Text(*const c_char);

impl Text {
    fn bytes(&self) -> &[u8] {
        // SAFETY: only the C caller makes these, and it promises as much.
        unsafe { CStr::from_ptr(self.0) }.to_bytes()
    }

    fn as_str(&self) -> &str {
        str::from_utf8(self.bytes()).unwrap_or_default()
    }
}

/// Runs one of the commands, and gives its exit status.
///
/// # Safety
///
/// `arguments` must point at `count` strings.
#[unsafe(no_mangle)]
unsafe extern "C" fn mlirexpr_main(program: Text, arguments: *const Text, count: usize) -> i32 {
    // SAFETY: the caller's promise.
    let arguments = unsafe { slice::from_raw_parts(arguments, count) };
    let arguments = arguments.iter().map(|word| platform::os_string(word.bytes())).collect();
    mlirexpr_commands::main(program.as_str(), arguments).into()
}

/// Names the plugin whose functions this one offers when this thread loads it.
#[unsafe(no_mangle)]
extern "C" fn mlirexpr_load_as(role: Text) {
    mlirexpr_plugin::load_as(role.as_str().parse().unwrap_or_default());
}

/// Takes the pieces of an answer, each as a kind and the address and length of its UTF-8.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Receiver(extern "C" fn(Reply, *const u8, usize));

#[repr(C)]
enum Reply {
    Result,
    Warning,
    Error,
}

impl Receiver {
    fn send(self, kind: Reply, text: &str) {
        self.0(kind, text.as_ptr(), text.len());
    }
}

#[unsafe(no_mangle)]
extern "C" fn mlirexpr_math_functions(receiver: Receiver) {
    receiver.send(Reply::Result, mlirexpr_stdlib::libraries::CLASSIC_MATH);
}

/// The words are the mode, the syntax and the target, and then each macro's name and body.
///
/// # Safety
///
/// `code` must point at `length` bytes, and `words` at `count` strings.
#[unsafe(no_mangle)]
unsafe extern "C" fn mlirexpr_infix2postfix(
    code: *const u8,
    length: usize,
    words: *const Text,
    count: usize,
    receiver: Receiver,
) {
    // SAFETY: the caller's promise.
    let (code, words) = unsafe { (slice::from_raw_parts(code, length), slice::from_raw_parts(words, count)) };
    let outcome = panic::catch_unwind(|| infix2postfix(code, &words.iter().map(Text::as_str).collect::<Vec<_>>()));
    match outcome.unwrap_or_else(|_| Err("internal error (a bug in mlirexpr)".to_owned())) {
        Ok((postfix, warnings)) => {
            warnings.iter().for_each(|warning| receiver.send(Reply::Warning, &warning.to_string()));
            receiver.send(Reply::Result, &postfix);
        }
        Err(message) => receiver.send(Reply::Error, &message),
    }
}

fn infix2postfix(code: &[u8], words: &[&str]) -> Result<(String, Vec<Report>), String> {
    let [mode, syntax, target, defines @ ..] = words else { unreachable!("the Python package passes all three") };
    let request = Transpilation {
        single: match *mode {
            "expr" => false,
            "single" => true,
            _ => return Err(format!("`mode` must be expr or single, not {mode:?}")),
        },
        syntax: match syntax.parse() {
            Ok(syntax @ (Syntax::Infix | Syntax::Classic)) => syntax,
            _ => return Err(format!("`syntax` must be infix or classic, not {syntax:?}")),
        },
        reader: target.parse().map_err(|_| format!("`target` must be mlirexpr, akarin or std, not {target:?}"))?,
        defines: defines.chunks_exact(2).map(|pair| (pair[0].to_owned(), pair[1].to_owned())).collect(),
        ..Transpilation::default()
    };
    decode(code).and_then(|text| transpile(&text, &request)).map_err(|report| report.to_string())
}
