//! Frame properties, which files do not have: those that flags give, and those that a program writes.

use std::str::FromStr;

use mlirexpr_dialects::ops::Source;
use mlirexpr_runtime::{Number, Property, PropertyWrite};
use serde_json::{Map, Value, json};

/// A property that every frame of a clip has.
#[derive(Clone)]
pub struct PropertyFlag {
    pub clip: usize,
    pub name: String,
    pub value: Property,
}

impl FromStr for PropertyFlag {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (key, value) = text.split_once('=').ok_or("expected NAME=NUMBER or CLIP.NAME=NUMBER")?;
        let (clip, name) = key.split_once('.').unwrap_or(("x", key));
        let Ok(Source::Clip(clip)) = clip.parse() else {
            return Err("expected a clip such as x or src1 before the dot");
        };
        let value = value.parse().map(Property::Integer).or_else(|_| value.parse().map(Property::Float));
        Ok(Self { clip, name: name.to_owned(), value: value.map_err(|_| "the value must be a number")? })
    }
}

/// What a frame's run wrote. A deleted property is `null`, and what JSON has no number for is text.
pub(super) fn json_line(frame: u32, writes: &[PropertyWrite]) -> String {
    let element = |number: &Number| match *number {
        Number::Integer(value) => value.into(),
        Number::Float(value) if value.is_finite() => value.into(),
        Number::Float(value) => Value::from(value.to_string().to_lowercase()),
    };
    let value = |write: &PropertyWrite| match &write.values[..] {
        [] => Value::Null,
        [only] => element(only),
        several => several.iter().map(element).collect(),
    };
    let properties: Map<_, _> = writes.iter().map(|write| (write.name.to_string(), value(write))).collect();
    format!("{}\n", json!({ "frame": frame, "props": properties }))
}
