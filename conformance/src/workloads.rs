//! The benchmark's expressions, as cases.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use crate::{Case, ClipSpec, Fill, OneOrMany};

/// One line of a workload file.
#[derive(Deserialize)]
pub struct Workload {
    pub name: String,
    pub group: String,
    formats: Vec<String>,
    expr: Vec<String>,
    format: Option<String>,
    boundary: Option<u32>,
    /// By the index of the clip.
    #[serde(default)]
    props: BTreeMap<String, BTreeMap<String, toml::Value>>,
}

/// The workloads in the file that `MLIREXPR_WORKLOADS` names, or else the core ones.
pub fn load() -> Vec<Workload> {
    let core = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tools/benchmark/workloads/core.jsonl");
    let path = std::env::var_os("MLIREXPR_WORKLOADS").map_or(core, Into::into);
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    text.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"))).collect()
}

impl Workload {
    /// The workload on noise of a given size.
    pub fn case(&self, width: u32, height: u32) -> Case {
        let clip = |(index, format): (usize, &String)| ClipSpec {
            props: self.props.get(&index.to_string()).cloned().unwrap_or_default(),
            ..ClipSpec::new(format, width, height, Fill::Noise)
        };
        Case {
            expr: OneOrMany::Many(self.expr.clone()),
            frame: 7,
            format: self.format.clone(),
            boundary: self.boundary,
            clips: self.formats.iter().enumerate().map(clip).collect(),
            ..Case::default()
        }
    }
}
