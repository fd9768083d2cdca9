use expect_test::{Expect, expect};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::source::Sources;

use super::compile;
use crate::infix::{Options, Syntax, dump_ast, preprocess};

fn infix() -> Options {
    Options::new(Syntax::Infix, Mode::Pixel)
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&compile(text, &infix()));
}

#[test]
fn a_comparison_is_a_condition_as_it_is() {
    check(
        "RESULT = $x > 1 ? $y : !$x",
        expect![[r#"
        module {
          func.func @stage0() {
            %0 = "pixel.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> f32
            %1 = "pixel.number"() {integer = 1 : i64, value = 1.000000e+00 : f32} : () -> f32
            %2 = "pixel.apply"(%0, %1) {operator = ">"} : (f32, f32) -> f32
            %3 = "pixel.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src1"} : () -> f32
            %4 = "pixel.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> f32
            %5 = "pixel.number"() {integer = 0 : i64, value = 0.000000e+00 : f32} : () -> f32
            %6 = "pixel.apply"(%4, %5) {operator = "="} : (f32, f32) -> f32
            %7 = "pixel.apply"(%2, %3, %6) {operator = "?"} : (f32, f32, f32) -> f32
            "pixel.set"(%7) {variable = "RESULT"} : (f32) -> ()
            %8 = "pixel.get"() {variable = "RESULT"} : () -> f32
            "pixel.result"(%8) : (f32) -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn a_plain_call_leaves_no_trace() {
    check(
        "function square(v) { return v ** 2 }\nRESULT = square($x[-1, 0]:m)",
        expect![[r#"
        module {
          func.func @stage0() {
            %0 = "pixel.sample"() {dx = -1 : i64, dy = 0 : i64, edge = "mirror", source = "src0"} : () -> f32
            %1 = "pixel.as_float"(%0) : (f32) -> f32
            %2 = "pixel.apply"(%1, %1) {operator = "*"} : (f32, f32) -> f32
            "pixel.set"(%2) {variable = "RESULT"} : (f32) -> ()
            %3 = "pixel.get"() {variable = "RESULT"} : () -> f32
            "pixel.result"(%3) : (f32) -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn a_loop_tests_at_its_end() {
    check(
        "RESULT = 0\nwhile (RESULT < $x) { RESULT = RESULT + 1 }",
        expect![[r#"
        module {
          func.func @stage0() {
            %0 = "pixel.number"() {integer = 0 : i64, value = 0.000000e+00 : f32} : () -> f32
            "pixel.set"(%0) {variable = "RESULT"} : (f32) -> ()
            %1 = "pixel.get"() {variable = "RESULT"} : () -> f32
            %2 = "pixel.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> f32
            %3 = "pixel.apply"(%1, %2) {operator = "<"} : (f32, f32) -> f32
            %4 = "pixel.truth"(%3) : (f32) -> i1
            cf.cond_br %4, ^bb1, ^bb4
          ^bb1:  // pred: ^bb0
            cf.br ^bb2
          ^bb2:  // 2 preds: ^bb1, ^bb2
            %5 = "pixel.get"() {variable = "RESULT"} : () -> f32
            %6 = "pixel.number"() {integer = 1 : i64, value = 1.000000e+00 : f32} : () -> f32
            %7 = "pixel.apply"(%5, %6) {operator = "+"} : (f32, f32) -> f32
            "pixel.set"(%7) {variable = "RESULT"} : (f32) -> ()
            %8 = "pixel.get"() {variable = "RESULT"} : () -> f32
            %9 = "pixel.sample"() {dx = 0 : i64, dy = 0 : i64, source = "src0"} : () -> f32
            %10 = "pixel.apply"(%8, %9) {operator = "<"} : (f32, f32) -> f32
            %11 = "pixel.truth"(%10) : (f32) -> i1
            "pixel.jump_back"(%11) : (i1) -> ()
            cf.cond_br %11, ^bb2, ^bb3
          ^bb3:  // pred: ^bb2
            cf.br ^bb4
          ^bb4:  // 2 preds: ^bb0, ^bb3
            %12 = "pixel.get"() {variable = "RESULT"} : () -> f32
            "pixel.result"(%12) : (f32) -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn one_run_reports_every_error() {
    check(
        "radius = (1 + 2\nb = raduis\nfunction f(a) { if (a) { return 1 } }\nRESULT = sqr(b)",
        expect![[r#"
        error: expected `)`, found `b`
         --> expr:2:1
          |
        1 | radius = (1 + 2
          |          - this bracket is not closed
        2 | b = raduis
          | ^
        error: `raduis` is not defined
         --> expr:2:5
          |
        2 | b = raduis
          |     ^^^^^^
          |
          = help: did you mean `radius`?
        error: unknown function `sqr`
         --> expr:4:10
          |
        4 | RESULT = sqr(b)
          |          ^^^
          |
          = help: did you mean `sqrt`?
        error: `f` can end without returning a value
         --> expr:3:10
          |
        3 | function f(a) { if (a) { return 1 } }
          |          ^
          |
          = help: every path must reach a `return`
    "#]],
    );
}

#[test]
fn an_error_shows_the_macros_and_calls_that_led_to_it() {
    let text = "@define TAP(c) c[r, 0]\nfunction f(Literal r) { return TAP($x) }\nRESULT = f(1) + f(0.5)";
    check(
        text,
        expect![[r#"
        error: an offset must be a whole number from -2147483648 to 2147483647, not 0.5
         --> expr:1:18
          |
        1 | @define TAP(c) c[r, 0]
          |                  ^
        2 | function f(Literal r) { return TAP($x) }
          |                                ------- expanded from here
        3 | RESULT = f(1) + f(0.5)
          |                 ------ expanded from here
    "#]],
    );
}

#[test]
fn warnings_leave_the_program_whole() {
    check(
        "@define HALF 1 / 2\nspare = HALF\nRESULT = $width",
        expect![[r#"
        warning: the preprocessor divides whole numbers, and drops the remainder here
         --> expr:1:16
          |
        1 | @define HALF 1 / 2
          |         ----   ^
          |         |
          |         expanded from here
          |
          = help: write one operand with a point, as in `7.0 / 2`, to keep the fraction
          = help: if it is meant to be dropped, subtract the remainder first, as in `(7 - 7 % 2) / 2`
        warning: `$width` is deprecated
         --> expr:3:10
          |
        3 | RESULT = $width
          |          ^^^^^^
          |
          = help: use `get_width(__PLANE_NO__)` after `@requires std`
        warning: unused variable `spare`
         --> expr:2:1
          |
        2 | spare = HALF
          | ^^^^^
          |
          = help: to discard a value on purpose, assign it to `_`
        module {
          func.func @stage0() {
            %0 = "pixel.number"() {integer = 0 : i64, value = 0.000000e+00 : f32} : () -> f32
            "pixel.set"(%0) {variable = "spare"} : (f32) -> ()
            %1 = "pixel.size"() {axis = "x"} : () -> f32
            "pixel.set"(%1) {variable = "RESULT"} : (f32) -> ()
            %2 = "pixel.get"() {variable = "RESULT"} : () -> f32
            "pixel.result"(%2) : (f32) -> ()
            return
          }
        }
    "#]],
    );
}

#[test]
fn a_library_says_which_fact_it_lacks() {
    check(
        "@requires std\nRESULT = get_bitdepth(0)",
        expect![[r#"
        error: `__INPUT_NUM__` is not defined
          --> <std>:15:35
           |
        15 |     @define __internal_fact(fact) __INPUT_NUM__
           |                                   ^^^^^^^^^^^^^
        ...
        23 |     return __internal_fact(BITDEPTH)
           |            ------------------------- expanded from here
           |
          ::: expr:2:10
           |
         2 | RESULT = get_bitdepth(0)
           |          --------------- this call needs it
           |
           = help: where there are no clips, define it with `-D`
    "#]],
    );
}

#[test]
fn the_preprocessed_text_traces_each_macro_and_compiles_to_the_same() {
    let text =
        "@requires std\n@define SUM(n) (n < 1 ? $x : SUM(n - 1) -LESS)\nif ($x) {\n_ = cfRGB\n}\nRESULT = SUM(2)";
    let options = Options { defines: vec![("LESS".into(), "0 - 3".into())], ..infix() };
    let expanded = preprocess(&mut Sources::new("expr", text), &options).unwrap();
    expect![[r#"
        @requires std
        if ($x) {
            _ = 2
        }
        RESULT = $x - -3 - -3

        # Macro expansions:
        # line 4: cfRGB => 2
        # line 6: SUM(2) => $x - -3 - -3
        #   SUM(2 - 1) => $x - -3
        #     SUM(1 - 1) => $x
        #     LESS => -3
        #   LESS => -3
    "#]]
    .assert_eq(&expanded);
    assert_eq!(compile(&expanded, &infix()), compile(text, &options));
}

#[test]
fn the_tree_shows_how_each_language_groups() {
    let text = "<global<g>>\nfunction f(v) {\nreturn -v ** 2 ** g\n}\nRESULT = 1 < 2 == 3 ? f($x[0, 1]) : $x.A";
    let tree = |syntax| dump_ast(&mut Sources::new("expr", text), &Options::new(syntax, Mode::Pixel)).unwrap();
    expect![[r#"
        function f(Value v) global g
            return (** (- v) (** 2 g))
        assign RESULT (?: (== (< 1 2) 3) (call f (pixel $x 0 1)) (property A $x))
    "#]]
    .assert_eq(&tree(Syntax::Infix));
    expect![[r#"
        function f(Value v) global g
            return (** (** (- v) 2) g)
        assign RESULT (?: (< 1 (== 2 3)) (call f (pixel $x 0 1)) (property A $x))
    "#]]
    .assert_eq(&tree(Syntax::Classic));
}
