//! The arguments of a call. VapourSynth has checked their types, but not their values.

use std::ffi::CStr;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use mlirexpr_runtime::platform;
use vapoursynth4_rs::function::Function;
use vapoursynth4_rs::map::{KeyStr, Map, MapRef, Value};

use super::error::{Error, Result};
use super::frames::Input;

#[derive(Clone, Copy)]
pub struct Arguments<'a> {
    map: MapRef<'a>,
    implied_compat: Option<&'static str>,
}

impl<'a> Arguments<'a> {
    pub fn new(map: MapRef<'a>) -> Self {
        Self { map, implied_compat: None }
    }

    /// The arguments of a stand-in, which behaves as if it were given this `compat`.
    pub fn with_compat(self, compat: &'static str) -> Self {
        Self { implied_compat: Some(compat), ..self }
    }

    pub fn clips(&self, name: &CStr) -> Result<Vec<Input>> {
        let nodes = (0..).map_while(|index| self.map.get_video_node(KeyStr::from_cstr(name), index).ok());
        let clips: Vec<_> = nodes.map(Input::new).collect();
        if clips.is_empty() { Err(mistake(name, "hold at least one clip", "none")) } else { Ok(clips) }
    }

    pub fn programs(&self, name: &CStr) -> Result<Vec<String>> {
        values(&self.map, KeyStr::from_cstr(name)).filter_map(bytes).map(program).collect()
    }

    pub fn function(&self, name: &CStr) -> Result<Function> {
        self.map.get_function(KeyStr::from_cstr(name), 0).map_err(|_| mistake(name, "be a function", "none"))
    }

    pub fn integer(&self, name: &CStr, allowed: RangeInclusive<i64>) -> Result<Option<i64>> {
        match (self.map.get_int(KeyStr::from_cstr(name), 0).ok(), allowed.clone().into_inner()) {
            (Some(value), (low, high)) if !allowed.contains(&value) => {
                let rule = match high {
                    i64::MAX => format!("be {low} or more"),
                    _ if high == low + 1 => format!("be {low} or {high}"),
                    _ => format!("be from {low} to {high}"),
                };
                Err(mistake(name, &rule, &value.to_string()))
            }
            (value, _) => Ok(value),
        }
    }

    pub fn integers(&self, name: &CStr) -> Vec<i64> {
        (0..).map_while(|index| self.map.get_int(KeyStr::from_cstr(name), index).ok()).collect()
    }

    pub fn flag(&self, name: &CStr) -> Result<bool> {
        Ok(self.integer(name, 0..=1)? == Some(1))
    }

    /// One of a few words, which `choices` lists for the error.
    pub fn word<T: FromStr>(&self, name: &CStr, choices: &str) -> Result<Option<T>> {
        let parse =
            |word: &str| word.parse().map_err(|_| mistake(name, &format!("be {choices}"), &format!("{word:?}")));
        self.data(name).map(|word| parse(&String::from_utf8_lossy(word))).transpose()
    }

    pub fn path(&self, name: &CStr) -> Option<PathBuf> {
        self.data(name).map(|path| platform::os_string(path).into())
    }

    /// An empty string counts as absent.
    fn data(&self, name: &CStr) -> Option<&[u8]> {
        if let Some(compat) = self.implied_compat
            && name == c"compat"
        {
            return Some(compat.as_bytes());
        }
        self.map.get(KeyStr::from_cstr(name), 0).ok().and_then(bytes).filter(|data| !data.is_empty())
    }
}

/// The elements of one entry of a map.
pub fn values<'m>(map: &'m Map, key: &'m KeyStr) -> impl Iterator<Item = Value<'m>> {
    (0..).map_while(|index| map.get(key, index).ok())
}

pub fn bytes(value: Value<'_>) -> Option<&[u8]> {
    match value {
        Value::Data(bytes) => Some(bytes),
        Value::Utf8(text) => Some(text.as_bytes()),
        _ => None,
    }
}

/// A script may pass a file's bytes as they are, in any encoding.
pub fn program(bytes: &[u8]) -> Result<String> {
    mlirexpr_runtime::decode(bytes).map_err(|report| report.to_string().into())
}

fn mistake(name: &CStr, rule: &str, found: &str) -> Error {
    format!("error: `{}` must {rule}, not {found}", name.to_string_lossy()).into()
}
