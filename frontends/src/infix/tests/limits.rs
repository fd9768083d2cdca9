//! Extreme and mangled programs, on a thread with a small stack.

use mlirexpr_dialects::ir::Context;
use mlirexpr_dialects::limits::{self, Limit};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::Sources;

use crate::infix::{Options, Syntax, parse};

fn errors(text: String) -> Vec<String> {
    let run = move || {
        let (context, options) = (Context::new(), Options::new(Syntax::Infix, Mode::Pixel));
        let errors = parse(&context, &mut Sources::new("expr", &text), &options).err();
        errors.into_iter().flatten().map(|error| error.message).collect()
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap()
}

#[track_caller]
fn refuses(limit: Limit, text: String) {
    assert_eq!(errors(text), [limit.exceeded().message]);
}

#[track_caller]
fn accepts(text: String) {
    assert_eq!(errors(text), [""; 0]);
}

fn nest(open: &str, inside: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inside + &close.repeat(depth)
}

/// Fifty lines, each of which refers to the one before.
fn levels(line: impl Fn(usize, usize) -> String) -> String {
    (1..=50).map(|level| line(level, level - 1) + "\n").collect()
}

#[test]
fn generated_programs_are_ordinary() {
    accepts(format!("RESULT = $x{}", " + $x".repeat(20_000)));
    accepts(format!("RESULT = {}", nest("(1 + ", "$x", ")", 20_000)));
    accepts(format!("RESULT = {}0", "$x ? 1 : ".repeat(5000)));
    accepts(format!("RESULT = 0\n{}", nest("if ($x) {", "RESULT = 1", "}", 1000)));
    accepts(
        (1..3000).map(|n| format!("function f{n}() {{ f{}() }}\n", n - 1)).collect::<String>()
            + "function f0() { exit() }\nf2999()",
    );
}

#[test]
fn deep_nesting_is_refused() {
    refuses(limits::BRACKETS, format!("RESULT = {}", nest("(", "1", ")", 200_000)));
    refuses(limits::BRACKETS, format!("RESULT = {}1", "!".repeat(200_000)));
    refuses(limits::BRACKETS, format!("@define A {}\nRESULT = A", nest("(", "1", ")", 200_000)));
    refuses(limits::NESTING, nest("{", "", "}", 200_000));
}

#[test]
fn long_texts_are_refused() {
    refuses(limits::SOURCE_BYTES, format!("RESULT = 1{}", "+1".repeat(5_000_000)));
    refuses(limits::TOKENS, format!("RESULT = 1{}", "+1".repeat(600_000)));
    refuses(limits::WORD_BYTES, format!("RESULT = {}", "a".repeat(2000)));
}

#[test]
fn macros_that_double_are_refused() {
    refuses(limits::TOKENS, format!("@define D(a) a a\n{}", nest("D(", "$x", ")", 50)));
    refuses(limits::WORD_BYTES, format!("@requires meta\n@define D(a) PASTE(a, a)\n{}", nest("D(", "a", ")", 50)));
    // This one gives no tokens at all.
    refuses(
        limits::MACRO_WORK,
        levels(|this, last| format!("@define A{this}() A{last}() A{last}()")) + "@define A0()\nA50()",
    );
}

#[test]
fn calls_that_double_are_refused() {
    let twice = levels(|this, last| format!("function f{this}() {{ f{last}(); f{last}() }}"));
    refuses(limits::OPERATIONS, twice + "function f0() { }\nf50()\nRESULT = 0");
    let in_conditions = levels(|this, last| format!("function f{this}() {{ while (f{last}()) {{ }}; return 0 }}"));
    refuses(limits::OPERATIONS, in_conditions + "function f0() { return 0 }\nRESULT = f50()");
}

#[test]
fn mangled_programs_give_valid_ir_or_errors() {
    const PROGRAM: &str = "@define F(a,b) ( a ? b @@ 1 : - b ) \n @if defined ( F ) && 1 \n g = 2 ; t = new ( 4 ) \n @endif \n \
        <global.all> \n function f ( Clip c , Literal r , Array a , v ) { \n while ( v < g ) { v = v + 1 ; \
        if ( a [ v ] ) { return dyn ( c , r , v , 1 ) } } \n return nth_1 ( v , c . P ) ** r } \n top : \n \
        if ( g ) { g = f ( $x , 2 , t , F ( 1 , 2 ) ) ; goto top } else { t [ 0 ] = consteval ( 3 ) ; exit ( ) } \n RESULT = g";
    let words: Vec<_> = PROGRAM.split(' ').collect();
    let (context, mut random) = (Context::new(), fastrand::Rng::with_seed(0));
    let mut accepted = 0;
    for _ in 0..4000 {
        let mut mangled = words.clone();
        for _ in 0..random.usize(1..3) {
            let (place, word) = (random.usize(..mangled.len()), words[random.usize(..words.len())]);
            match random.u8(..3) {
                0 => drop(mangled.remove(place)),
                1 => mangled.insert(place, word),
                _ => mangled[place] = word,
            }
        }
        let mut sources = Sources::new("expr", &mangled.join(" "));
        match parse(&context, &mut sources, &Options::new(Syntax::Infix, Mode::Pixel)) {
            Ok((module, _)) => {
                assert_eq!(module.verify(), Ok(()), "{}", mangled.join(" "));
                accepted += 1;
            }
            Err(errors) => assert!(super::render(&errors[..1], &sources).contains("-->"), "{errors:?}"),
        }
    }
    assert!(accepted > 50, "only {accepted} programs were lowered");
}
