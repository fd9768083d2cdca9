//! Says what a stage's store made of the pixel's result.

use mlirexpr_backends::interpreter::{Reading, Store};

/// `buffer` is the stage's number, unless it is the last.
pub fn explain(result: Reading, store: Option<&Store>, buffer: Option<usize>) -> String {
    let Some(&Store { format, own, last }) = store else {
        return format!("The result is {result}. This stage only measures, so it stores nothing.");
    };
    let place = buffer.map(|stage| format!(" in buf{stage}")).unwrap_or_default();
    let mut text = match own.filter(|_| result != Reading::Exit) {
        None => format!("The result is {result}, so the pixel's own store is left out, and it holds {last}{place}."),
        Some(sample) if is_same(sample, result) => format!("The result is {result}, which is stored{place} as it is."),
        Some(sample) => {
            let change = match format.maximum() {
                None => format!("rounded to float{} and ", format.bits()),
                Some(_) if result.value().is_nan() => String::new(),
                Some(most) if (0.0..=most.into()).contains(&result.value()) && result.value().fract().abs() == 0.5 => {
                    "rounded to the even neighbour and ".to_owned()
                }
                Some(most) if (0.0..=most.into()).contains(&result.value()) => "rounded and ".to_owned(),
                // With `--opt 1`, a negative integer keeps its bits.
                Some(_) if result.value() < 0.0 && sample.value() > 0.0 => "wrapped around and ".to_owned(),
                Some(most) => format!("limited to the range from 0 to {most} and "),
            };
            format!("The result is {result}, which is {change}stored{place} as {sample}.")
        }
    };
    if result != Reading::Exit && own.is_some_and(|own| !is_same(own, last)) {
        text += &format!("\nThe program then writes to this pixel from another, which leaves {last}.");
    }
    text
}

fn is_same(first: Reading, second: Reading) -> bool {
    first.value() == second.value() || first.value().is_nan() && second.value().is_nan()
}
