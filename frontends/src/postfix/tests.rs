//! Text in, and IR or diagnostics out.

use expect_test::{Expect, expect};
use mlirexpr_dialects::ops::Literal;

use super::*;
use crate::number;

fn check(mode: Mode, text: &str, expected: Expect) {
    let (context, sources) = (Context::new(), Sources::new("expr", text));
    let output = match parse(&context, &sources, mode) {
        Ok((module, _)) => module.verify().map(|()| module.print(false)).expect("the IR is valid"),
        Err(errors) => errors.iter().map(|error| error.render(&sources, false) + "\n").collect(),
    };
    expected.assert_eq(&output);
}

#[test]
fn labels_and_jumps_make_blocks() {
    check(
        Mode::Pixel,
        "#a #b x b# #c N c# x",
        expect![[r#"
        module {
          func.func @stage0() {
            cf.br ^bb1
          ^bb1:  // 2 preds: ^bb0, ^bb1
            "rpn.label"() {name = "a"} : () -> ()
            "rpn.label"() {name = "b"} : () -> ()
            "rpn.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> ()
            %0 = "rpn.test"() {label = "b"} : () -> i1
            cf.cond_br %0, ^bb1, ^bb2
          ^bb2:  // 2 preds: ^bb1, ^bb2
            "rpn.label"() {name = "c"} : () -> ()
            "rpn.frame"() : () -> ()
            %1 = "rpn.test"() {label = "c"} : () -> i1
            cf.cond_br %1, ^bb2, ^bb3
          ^bb3:  // pred: ^bb2
            "rpn.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> ()
            "rpn.result"() : () -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn only_a_literal_just_before_pow_is_a_power() {
    check(
        Mode::Pixel,
        "x 2 ** 3 #l pow ## buf0",
        expect![[r#"
        module {
          func.func @stage0() {
            "rpn.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> ()
            "rpn.power"() {integer = 2 : i64, value = 2.000000e+00 : f32} : () -> ()
            "rpn.number"() {integer = 3 : i64, value = 3.000000e+00 : f32} : () -> ()
            cf.br ^bb1
          ^bb1:  // pred: ^bb0
            "rpn.label"() {name = "l"} : () -> ()
            "rpn.apply"() {operator = "pow"} : () -> ()
            "rpn.result"() : () -> ()
            return
          }
          func.func @stage1() {
            "rpn.sample"() {dx = 0 : i64, dy = 0 : i64, source = "buf0"} : () -> ()
            "rpn.result"() : () -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn a_frame_has_no_result() {
    check(
        Mode::Frame,
        "0 0 y^1 [] P$ai",
        expect![[r#"
        module {
          func.func @stage0() {
            "rpn.number"() {integer = 0 : i64, value = 0.000000e+00 : f32} : () -> ()
            "rpn.number"() {integer = 0 : i64, value = 0.000000e+00 : f32} : () -> ()
            "rpn.fetch"() {plane = 1 : i64, source = "src1"} : () -> ()
            "rpn.set_property"() {name = "P", stored_as = "ai"} : () -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn each_bad_word_is_reported_up_to_a_comment() {
    check(
        Mode::Pixel,
        "x 0,5 − sqr\nx[1] sort // the rest",
        expect![[r#"
        error: `0,5` has a decimal comma
         --> expr:1:3
          |
        1 | x 0,5 − sqr
          |   ^^^
          |
          = help: write `0.5`, whatever the locale
        error: `−` holds a Unicode minus sign (U+2212)
         --> expr:1:7
          |
        1 | x 0,5 − sqr
          |       ^
          |
          = help: write `-` in its place
        error: unknown token `sqr`
         --> expr:1:9
          |
        1 | x 0,5 − sqr
          |         ^^^
          |
          = help: did you mean `sqrt`?
        error: a relative read takes two whole numbers that fit in 32 bits, and a third for another frame
         --> expr:2:1
          |
        2 | x[1] sort // the rest
          | ^^^^
          |
          = help: write `x[-1,0]`, or for a computed place, `X 1 - Y x[]`
        error: unknown token `sort`
         --> expr:2:6
          |
        2 | x[1] sort // the rest
          |      ^^^^
          |
          = help: say how many values it takes, as in `sort3`
        error: postfix has no comments
         --> expr:2:11
          |
        2 | x[1] sort // the rest
          |           ^^
          |
          = help: remove this one; a label is written `#name`
    "#]],
    );
}

#[test]
fn infix_is_one_error() {
    check(
        Mode::Pixel,
        "gain = 2\nRESULT = min($x * gain, 255)",
        expect![[r#"
        error: this looks like infix, but is being read as postfix
         --> expr:1:1
          |
        1 | gain = 2
          | ^^^^
          |
          = help: pass `infix=1`, or on the command line, `--syntax infix`
    "#]],
    );
}

#[test]
fn tokens_that_clash_are_both_marked() {
    check(
        Mode::Frame,
        "#a #a b# t{}^1 t{}^1 1 P$ 1 P$i",
        expect![[r#"
        error: the label `a` is defined twice
         --> expr:1:4
          |
        1 | #a #a b# t{}^1 t{}^1 1 P$ 1 P$i
          | -- ^^
          | |
          | first defined here
        error: the label `b` is not defined
         --> expr:1:7
          |
        1 | #a #a b# t{}^1 t{}^1 1 P$ 1 P$i
          |       ^^
          |
          = help: put `#b` where the jump should land, in the same stage
        error: the static array `t` cannot be allocated twice
         --> expr:1:16
          |
        1 | #a #a b# t{}^1 t{}^1 1 P$ 1 P$i
          |          ----- ^^^^^
          |          |
          |          first allocated here
        error: the property `P` is written with two different types
         --> expr:1:29
          |
        1 | #a #a b# t{}^1 t{}^1 1 P$ 1 P$i
          |                        --   ^^^
          |                        |
          |                        first written here
          |
          = help: give every write the same suffix
    "#]],
    );
}

#[test]
fn control_characters_stay_text() {
    check(
        Mode::Pixel,
        "x \u{1b}[2J",
        expect![[r#"
        error: unknown token `\u{1b}[2J`
         --> expr:1:3
          |
        1 | x ␛[2J
          |   ^^^^
    "#]],
    );
}

#[test]
fn printed_tokens_read_back() {
    let words = "1 -0 0.1 1e-30 3e38 16777217 inf nan + atan2 dup dup7 swap swap0 drop drop3 sort9 argsort2 argmin2 \
        argmax2 X Y N width height^1 y:width src26:height^2 w src30[-1,2] x[1,0]:m x[1,0]:c x[] x[]:m x[]:b buf0[] \
        buf1[]:c z^2[] @[] @[]^1 ^exit^ x.P y.P? P$f P$ai P$d v! v@ a{}^3 a{}^ a{}@ a{}! #l l#";
    for word in words.split_whitespace() {
        assert_eq!(token::read(word).unwrap().unwrap().to_string(), word);
    }
}

#[test]
fn numbers_round_once() {
    let step = f32::EPSILON;
    let numbers = [
        // Just above a tie, by less than float64 can hold.
        ("1.00000005960464477539062500000000001", 1.0 + step),
        ("0x1.00000100000000000000001", 1.0 + step),
        ("0x1.000001", 1.0),
        ("0x1.000003", 1.0 + 2.0 * step),
        ("0x.8p-148", f32::from_bits(1)),
        ("0x1p99999999999999999999", f32::INFINITY),
        ("0x0p99999999999999999999", 0.0),
        ("0x10000000000000000", 18446744073709551616.0),
        ("0777", 511.0),
        ("-010", -10.0),
        ("010.5", 10.5),
    ];
    for (word, value) in numbers {
        assert_eq!(number::read(word).map(|literal| literal.value), Some(value), "{word}");
    }
    for word in [".", "-", "1e", "0x", "0x.", "0x1p", "0x1p1.5", "0xg", "--1", "1_0", "1f", "infinit", "nanny", "١"] {
        assert_eq!(number::read(word), None::<Literal>, "{word}");
    }
}

#[test]
fn whole_literals_that_fit_are_integers_for_akarin() {
    let integers = [
        ("65535.0", Some(65535)),
        ("1e3", Some(1000)),
        ("16777217", Some(16_777_217)),
        ("-2147483648", Some(i32::MIN)),
        ("0xFFFFFFFF", Some(-1)),
        ("4294967295", Some(-1)),
        ("4e9", None),
        ("4294967296", None),
        ("0.5", None),
        ("inf", None),
    ];
    for (word, integer) in integers {
        assert_eq!(number::read(word).map(|literal| literal.integer), Some(integer), "{word}");
    }
}

#[test]
fn any_name_survives_in_printed_ir() {
    let context = Context::new();
    let sources = Sources::new("expr", "1 \"}\\\0\u{1b}é! #%s\" 0 %s\"# \"}\\\0\u{1b}é@");
    let printed = parse(&context, &sources, Mode::Pixel).unwrap().0.print(true);
    assert!(!printed.contains(['\0', '\u{1b}']), "{printed:?}");
    let ops = |module: Module<'_>| module.op().nested().into_iter().map(|op| op.kind()).collect::<Vec<_>>();
    assert_eq!(ops(Module::parse(&context, &printed).unwrap()), ops(parse(&context, &sources, Mode::Pixel).unwrap().0));
}
