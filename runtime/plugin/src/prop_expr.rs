//! `PropExpr`: sets frame properties from numbers and from expressions over properties.

use std::ffi::CStr;

use mlirexpr_runtime::{Clip, Number, PropertyExpr};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::VideoFrame;
use vapoursynth4_rs::map::{MapRef, Value};
use vapoursynth4_rs::node::{RequestPattern, VideoNode};

use crate::host::arguments::{self, Arguments};
use crate::host::{self, Frames, Function, Input, Request, Result, Source};

pub struct PropExpr {
    inputs: Vec<Input>,
    /// Frames take a property's rules in turn. There is at least one.
    properties: Vec<(String, Vec<Rule>)>,
}

enum Rule {
    Set(Number),
    Compute(PropertyExpr),
    Delete,
}

impl Function for PropExpr {
    const NAME: &CStr = c"PropExpr";
    const ARGUMENTS: &CStr = c"clips:vnode[];dict:func;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let mut inputs = arguments.clips(c"clips")?;
        let clips: Vec<_> = inputs.iter().map(Input::describe_loosely).collect();

        let mut dict = core.create_map();
        arguments.function(c"dict")?.call(&core.create_map(), &mut dict);
        if let Some(error) = dict.get_error() {
            return Err(format!("error: `dict` failed: {}", error.to_string_lossy()).into());
        }
        let mut properties = Vec::new();
        for key in (0..dict.len()).map(|index| dict.get_key(index)) {
            let name = key.to_string();
            let rules = arguments::values(&dict, key).map(|value| Rule::new(&name, value, &clips));
            let rules = rules.collect::<Result<Vec<_>>>()?;
            if rules.is_empty() {
                return Err(format!("{name}: error: the list is empty").into());
            }
            for rule in &rules {
                if let Rule::Compute(expr) = rule {
                    expr.warnings().for_each(|warning| host::warn(core, &format!("PropExpr: {name}: {warning}")));
                }
            }
            properties.push((name, rules));
        }

        for (index, input) in inputs.iter_mut().enumerate().skip(1) {
            let mut rules = properties.iter().flat_map(|(_, rules)| rules);
            input.is_read = rules.any(|rule| matches!(rule, Rule::Compute(expr) if expr.reads(index)));
        }
        Ok(Some(Box::new(Self { inputs, properties })))
    }
}

impl Rule {
    fn new(name: &str, value: Value<'_>, clips: &[Clip]) -> Result<Self> {
        Ok(match value {
            Value::Int(value) => Self::Set(Number::Integer(value)),
            Value::Float(value) => Self::Set(number(value as f32)),
            other => match arguments::bytes(other) {
                Some([]) => Self::Delete,
                Some(text) => {
                    let expr = PropertyExpr::new(clips, &arguments::program(text)?);
                    Self::Compute(expr.map_err(|report| format!("{name}: {report}"))?)
                }
                None => return Err(format!("{name}: error: a value must be a number or an expression").into()),
            },
        })
    }
}

/// An integer if it is whole and fits.
fn number(value: f32) -> Number {
    let is_integer = value.fract() == 0.0 && value.abs() < i64::MAX as f32;
    if is_integer { Number::Integer(value as i64) } else { Number::Float(value.into()) }
}

impl Source for PropExpr {
    fn info(&self) -> VideoInfo {
        self.inputs[0].info.clone()
    }

    fn dependencies(&self) -> Vec<(VideoNode, RequestPattern)> {
        Frames::dependencies(&self.inputs, self.inputs[0].info.num_frames)
    }

    fn begin(&self, request: &mut Request<'_>) -> bool {
        Frames::request(&self.inputs, request)
    }

    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>> {
        let frames = Frames::collect(&self.inputs, request);
        let mut frame = request.core.copy_frame(frames.get(0));
        for (name, rules) in &self.properties {
            let value = match &rules[request.number as usize % rules.len()] {
                Rule::Set(value) => Some(*value),
                Rule::Compute(expr) => {
                    let value = expr.evaluate(request.number as u32, &frames);
                    Some(number(value.map_err(|report| format!("{name}: {report}"))?))
                }
                Rule::Delete => None,
            };
            host::write_property(&mut frame, name, value.as_slice())?;
        }
        Ok(Some(frame))
    }
}
