//! The rewrites. Each goes one way, towards less work, and keeps every bit but the sign and payload of a NaN.

use std::sync::LazyLock;

use egg::{ConditionalApplier, Id, Pattern, Rewrite, Subst, Var};
use mlirexpr_dialects::ir::Scalar;

use super::language::{Facts, Folding, Graph, Node};

pub type Rule = Rewrite<Node, Folding>;

pub static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    [arithmetic(), extremes(), conditions(), conversions(), integers()].into_iter().flatten().collect()
});

/// A rule whose guard is given the facts of `?a` and `?b`, or twice those of `?a`.
fn guarded(name: &str, from: &str, to: &str, guard: fn(Facts, Facts) -> bool) -> Rule {
    static VARIABLES: LazyLock<[Var; 2]> = LazyLock::new(|| ["?a", "?b"].map(|name| name.parse().expect("a variable")));
    let pattern = |text: &str| text.parse::<Pattern<Node>>().expect("a rule's pattern parses");
    let condition = move |graph: &mut Graph, _: Id, matched: &Subst| {
        let [a, b] = *VARIABLES;
        guard(graph[matched[a]].data, graph[*matched.get(b).unwrap_or(&matched[a])].data)
    };
    Rewrite::new(name, pattern(from), ConditionalApplier { condition, applier: pattern(to) })
        .expect("a rule binds its variables")
}

fn always(name: &str, from: &str, to: &str) -> Rule {
    guarded(name, from, to, |_, _| true)
}

fn is_single(value: Facts) -> bool {
    value.ty == Scalar::F32
}

fn arithmetic() -> Vec<Rule> {
    vec![
        // -0 + 0 is +0.
        guarded("add-zero", "(+ ?a 0.0)", "?a", |a, _| !a.range.negative_zero),
        always("subtract-zero", "(- ?a 0.0)", "?a"),
        // ∞ - ∞ is NaN.
        guarded("subtract-self", "(- ?a ?a)", "0.0", |a, _| is_single(a) && a.range.is_finite()),
        always("multiply-by-one", "(* ?a 1.0)", "?a"),
        always("multiply-by-minus-one", "(* ?a -1.0)", "(neg ?a)"),
        // The reciprocal is exact, so both sides round the same number. A GPU might flush one that is denormal.
        guarded("divide-by-power-of-two", "(/ ?a ?b)", "(* ?a (/ 1.0 ?b))", |_, b| {
            is_single(b) && b.range.is_power_of_two() && b.range.step.abs() <= 126
        }),
        // A negative dividend would keep its sign too, but ranges seldom show both bounds.
        guarded("remainder-of-less", "(% ?a ?b)", "?a", |a, b| {
            !b.range.nan && a.range.min >= 0.0 && a.range.max < b.range.min
        }),
        // IEEE 754 defines a - b as a + (-b), and addition commutes.
        always("add-negated", "(+ ?a (neg ?b))", "(- ?a ?b)"),
        always("add-to-negated", "(+ (neg ?b) ?a)", "(- ?a ?b)"),
        always("subtract-negated", "(- ?a (neg ?b))", "(+ ?a ?b)"),
        always("negate-twice", "(neg (neg ?a))", "?a"),
        // Rounding is symmetric about zero.
        guarded("scale-negated", "(* (neg ?a) ?b)", "(* ?a (neg ?b))", |_, b| b.constant.is_some()),
        always("square-of-abs", "(* (abs ?a) (abs ?a))", "(* ?a ?a)"),
        always("abs-of-negated", "(abs (neg ?a))", "(abs ?a)"),
        // To be at least 0 is not enough: -0 is, and 1 / abs(a) shows the difference.
        guarded("abs-of-unsigned", "(abs ?a)", "?a", |a, _| !a.range.can_be_signed()),
        guarded("copy-plus", "(copysign ?a ?b)", "(abs ?a)", |_, b| !b.range.nan && !b.range.can_be_signed()),
    ]
}

/// Whether values that compare equal have the same bits, and all others are in order.
fn totally_ordered(a: Facts, b: Facts) -> bool {
    [a, b].iter().all(|value| !value.range.nan && !value.range.negative_zero)
}

/// Whether `low < high` holds, or else the two have the same bits.
fn surely_first(low: Facts, high: Facts) -> bool {
    let apart = low.range.max < high.range.min && !low.range.nan && !high.range.nan;
    apart || (low.range.max <= high.range.min && totally_ordered(low, high))
}

fn extremes() -> Vec<Rule> {
    vec![
        always("min-of-self", "(min ?a ?a)", "?a"),
        always("max-of-self", "(max ?a ?a)", "?a"),
        guarded("min-is-first", "(min ?a ?b)", "?a", surely_first),
        guarded("max-is-first", "(max ?a ?b)", "?a", |a, b| surely_first(b, a)),
        // Ties and NaN give the second operand, so these need only the bounds.
        guarded("min-is-second", "(min ?a ?b)", "?b", |a, b| a.range.min >= b.range.max),
        guarded("max-is-second", "(max ?a ?b)", "?b", |a, b| a.range.max <= b.range.min),
        // These four are the definitions.
        always("pick-less", "(select (< ?a ?b) ?a ?b)", "(min ?a ?b)"),
        always("pick-greater", "(select (> ?a ?b) ?a ?b)", "(max ?a ?b)"),
        always("drop-less", "(select (< ?a ?b) ?b ?a)", "(max ?b ?a)"),
        always("drop-greater", "(select (> ?a ?b) ?b ?a)", "(min ?b ?a)"),
        // These differ from them on NaN, and on zeros of two signs.
        guarded("pick-not-greater", "(select (<= ?a ?b) ?a ?b)", "(min ?a ?b)", totally_ordered),
        guarded("pick-not-less", "(select (>= ?a ?b) ?a ?b)", "(max ?a ?b)", totally_ordered),
        guarded("drop-not-greater", "(select (<= ?a ?b) ?b ?a)", "(max ?a ?b)", totally_ordered),
        guarded("drop-not-less", "(select (>= ?a ?b) ?b ?a)", "(min ?a ?b)", totally_ordered),
    ]
}

fn conditions() -> Vec<Rule> {
    let mut rules = vec![
        always("select-true", "(select true ?a ?b)", "?a"),
        always("select-false", "(select false ?a ?b)", "?b"),
        always("select-same", "(select ?c ?a ?a)", "?a"),
        always("select-on-not", "(select (xor ?c true) ?a ?b)", "(select ?c ?b ?a)"),
        always("select-then-again", "(select ?c (select ?c ?a ?unused) ?b)", "(select ?c ?a ?b)"),
        always("select-else-again", "(select ?c ?a (select ?c ?unused ?b))", "(select ?c ?a ?b)"),
        always("select-is-and", "(select ?a ?b false)", "(and ?a ?b)"),
        always("select-is-or", "(select ?a true ?b)", "(or ?a ?b)"),
        always("select-is-not", "(select ?a false true)", "(xor ?a true)"),
        always("and-true", "(and ?a true)", "?a"),
        always("true-and", "(and true ?a)", "?a"),
        always("or-false", "(or ?a false)", "?a"),
        always("false-or", "(or false ?a)", "?a"),
        always("xor-false", "(xor ?a false)", "?a"),
        always("and-self", "(and ?a ?a)", "?a"),
        always("or-self", "(or ?a ?a)", "?a"),
        always("not-twice", "(xor (xor ?a true) true)", "?a"),
        // Of these two exactly one holds, also for NaN.
        always("not-equal", "(xor (== ?a ?b) true)", "(!= ?a ?b)"),
        always("not-unequal", "(xor (!= ?a ?b) true)", "(== ?a ?b)"),
        guarded("equals-self", "(== ?a ?a)", "true", |a, _| !a.range.nan),
        // Denormals are kept, so only equal numbers have a difference of 0. With ∞ - ∞ both sides fail.
        always("difference-is-positive", "(> (- ?a ?b) 0.0)", "(> ?a ?b)"),
        always("difference-is-negative", "(< (- ?a ?b) 0.0)", "(< ?a ?b)"),
        // A condition that is used as a number becomes a choice of two constants, which the rules below see through.
        guarded("truth-as-float", "(uitofp ?a)", "(select ?a 1.0 0.0)", |a, _| a.ty == Scalar::Bool),
        guarded("truth-as-integer", "(extui ?a)", "(select ?a 1 0)", |a, _| a.ty == Scalar::Bool),
        // ∞ times 0 is NaN, and a negative number times 0 is -0.
        guarded("mask", "(* ?a (select ?c 1.0 0.0))", "(select ?c ?a 0.0)", vanishes_times_zero),
        guarded("mask-first", "(* (select ?c 1.0 0.0) ?a)", "(select ?c ?a 0.0)", vanishes_times_zero),
    ];
    for (holds, fails) in [("<", ">="), ("<=", ">"), (">", "<="), (">=", "<")] {
        // NaN fails both.
        let (from, to) = (format!("(xor ({holds} ?a ?b) true)"), format!("({fails} ?a ?b)"));
        rules.push(guarded(&format!("not-{holds}"), &from, &to, |a, b| !a.range.nan && !b.range.nan));
    }
    // An op on a choice of two constants is a choice of two results, which fold.
    let constants = |a: Facts, b: Facts| a.constant.is_some() && b.constant.is_some();
    for op in ["==", "!=", "<", "<=", ">", ">=", "==i", "!=i", "<=i", ">i", "*", "+"] {
        let (from, to) = (format!("({op} (select ?c ?a ?b) ?k)"), format!("(select ?c ({op} ?a ?k) ({op} ?b ?k))"));
        rules.push(guarded(&format!("{op}-of-choice"), &from, &to, constants));
    }
    rules.push(guarded(
        "float-of-choice",
        "(sitofp (select ?c ?a ?b))",
        "(select ?c (sitofp ?a) (sitofp ?b))",
        constants,
    ));
    rules
}

fn vanishes_times_zero(a: Facts, _: Facts) -> bool {
    a.range.is_finite() && !a.range.can_be_signed()
}

fn fits_integer(a: Facts, _: Facts) -> bool {
    a.range.within(i32::MIN.into(), i32::MAX.into())
}

fn conversions() -> Vec<Rule> {
    let mut rules = vec![
        // Nothing is left to saturate.
        guarded("convert-in-range", "(to-int ?a)", "(fptosi ?a)", fits_integer),
        guarded("convert-nearest", "(fptosi (roundeven ?a))", "(nearest-int ?a)", fits_integer),
        // Conversion truncates, which is the floor of what is not negative.
        always("convert-truncated", "(to-int (trunc ?a))", "(to-int ?a)"),
        guarded("convert-floor", "(fptosi (floor ?a))", "(fptosi ?a)", |a, _| a.range.min >= 0.0),
        // Beyond 2^24 the float is rounded.
        guarded("convert-back", "(fptosi (sitofp ?a))", "?a", |a, _| a.ty == Scalar::I32 && a.range.fits_float32()),
        // The signed conversion is one instruction, and the unsigned one several.
        guarded("convert-natural", "(uitofp ?a)", "(sitofp ?a)", |a, _| a.ty != Scalar::Bool && a.range.min >= 0.0),
    ];
    for op in ["floor", "ceil", "trunc", "round", "roundeven"] {
        // Infinities, NaN and zeros of either sign round to themselves as well.
        rules.push(guarded(&format!("{op}-of-whole"), &format!("({op} ?a)"), "?a", |a, _| a.range.is_whole()));
    }
    rules
}

/// Integers wrap, so they obey the laws of a ring.
fn integers() -> Vec<Rule> {
    vec![
        always("add-no-integer", "(addi ?a 0)", "?a"),
        always("subtract-no-integer", "(subi ?a 0)", "?a"),
        always("multiply-integer-by-one", "(muli ?a 1)", "?a"),
        guarded("join-offsets", "(addi (addi ?x ?a) ?b)", "(addi ?x (addi ?a ?b))", |a, b| {
            a.constant.is_some() && b.constant.is_some()
        }),
        guarded("least-is-first", "(mini ?a ?b)", "?a", |a, b| a.range.max <= b.range.min),
        guarded("least-is-second", "(mini ?a ?b)", "?b", |a, b| b.range.max <= a.range.min),
        guarded("greatest-is-first", "(maxi ?a ?b)", "?a", |a, b| a.range.min >= b.range.max),
        guarded("greatest-is-second", "(maxi ?a ?b)", "?b", |a, b| b.range.min >= a.range.max),
    ]
}
