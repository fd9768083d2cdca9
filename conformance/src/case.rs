//! The format of a case file. `conformance/README.md` describes each key.

use std::collections::BTreeMap;
use std::str::FromStr;

use mlirexpr_runtime::{Clip, LanguageArguments, Options};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub expr: OneOrMany<String>,
    #[serde(default)]
    pub filter: FilterKind,
    #[serde(default)]
    pub frame: u32,
    pub format: Option<String>,
    pub boundary: Option<u32>,
    pub approx_math: Option<u32>,
    pub opt_level: Option<u32>,
    pub syntax: Option<String>,
    pub compat: Option<String>,
    pub opt: Option<u32>,
    pub loop_limit: Option<u64>,
    /// Whether an `Expr` must also pass as a `VkExpr`.
    pub gpu: Option<bool>,
    #[serde(default = "one_clip")]
    pub clips: Vec<ClipSpec>,
    #[serde(default)]
    pub expect: Expect,
}

fn one_clip() -> Vec<ClipSpec> {
    vec![ClipSpec::default()]
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub enum FilterKind {
    #[default]
    Expr,
    SingleExpr,
    VkExpr,
    PropExpr,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
pub enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> Default for OneOrMany<T> {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl<T> OneOrMany<T> {
    pub fn items(&self) -> &[T] {
        match self {
            Self::One(item) => std::slice::from_ref(item),
            Self::Many(items) => items,
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct ClipSpec {
    pub format: String,
    pub width: u32,
    pub height: u32,
    pub frames: u32,
    pub fill: Fill,
    /// The fills of planes 1 and 2, if they differ from `fill`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub other_planes: Vec<Fill>,
    /// What each sample gains from one frame to the next.
    pub step: Option<f64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub props: BTreeMap<String, toml::Value>,
}

impl Default for ClipSpec {
    fn default() -> Self {
        let (format, other_planes, props) = ("GRAYS".to_owned(), Vec::new(), BTreeMap::new());
        Self { format, width: 16, height: 2, frames: 100, fill: Fill::Number(0.0), other_planes, step: None, props }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fill {
    /// `x + y * width`, wrapped to an integer format's range.
    Ramp,
    /// Random over an integer format's range, or from 0 to 1.
    Noise,
    /// Noise mixed with the values that break things: the ends of the range and beyond, zeros, infinities and NaN.
    Extremes,
    #[serde(untagged)]
    Number(f64),
    #[serde(untagged)]
    Rows(Vec<Vec<f64>>),
}

/// What must come of a case.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Expect {
    pub all: Option<OneOrMany<Expected>>,
    pub rows: Option<Vec<Vec<Expected>>>,
    pub pixels: Option<Vec<(usize, u32, u32, Expected)>>,
    pub props: Option<BTreeMap<String, Expected>>,
    pub totals: Option<BTreeMap<String, OneOrMany<f64>>>,
    pub format: Option<String>,
    pub absent: Option<Vec<String>>,
    pub value: Option<Expected>,
    pub passed_on: Option<Vec<usize>>,
    pub error: Option<OneOrMany<String>>,
    pub frame_error: Option<OneOrMany<String>>,
    pub warning: Option<OneOrMany<String>>,
    pub tol: Option<f64>,
}

/// A number as it was written. Only a float tells the two zeros apart.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
pub enum Expected {
    Integer(i64),
    Float(f64),
}

impl Case {
    pub fn from_toml(text: &str) -> Result<Self, String> {
        toml::from_str(text).map_err(|error| error.to_string())
    }

    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a case has a TOML form")
    }

    pub fn clips(&self) -> Result<Vec<Clip>, String> {
        self.clips.iter().map(ClipSpec::clip).collect()
    }

    pub fn options(&self) -> Result<Options, String> {
        let arguments = LanguageArguments {
            syntax: named("syntax", self.syntax.as_deref())?,
            infix: false,
            boundary: self.boundary == Some(1),
            approx_math: self.approx_math,
            opt_level: self.opt_level,
            compat: named("compat", self.compat.as_deref())?,
            opt: self.opt == Some(1),
            loop_limit: self.loop_limit,
        };
        let format = self.format.as_deref().map(str::parse).transpose()?;
        Ok(Options { format, verify: true, ..arguments.options().map_err(|error| error.message)? })
    }
}

fn named<T: FromStr>(key: &str, name: Option<&str>) -> Result<Option<T>, String> {
    name.map(|name| name.parse().map_err(|_| format!("no {key} is called {name}"))).transpose()
}

impl ClipSpec {
    pub fn new(format: &str, width: u32, height: u32, fill: Fill) -> Self {
        Self { format: format.to_owned(), width, height, fill, ..Self::default() }
    }

    pub fn clip(&self) -> Result<Clip, String> {
        let (width, height) = match &self.fill {
            Fill::Rows(rows) => (rows.first().map_or(0, Vec::len) as u32, rows.len() as u32),
            _ => (self.width, self.height),
        };
        Ok(Clip { format: self.format.parse()?, width, height, frames: self.frames })
    }
}
