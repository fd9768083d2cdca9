//! The functions that only the Python package calls.

use std::ffi::CStr;

use mlirexpr_runtime::chain::{self, Node, Route};
use mlirexpr_runtime::{Clip, Transfers};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::map::{AppendMode, KeyStr, MapRef, Value};

use crate::host::arguments::Arguments;
use crate::host::{Error, Function, Input, Result, Source, describe_format};
use crate::nodes::{self, Computed};

/// Takes each plane from a clip of its own, and the properties from one more, without ending a chain.
///
/// The result has the length and the frame rate of the first clip.
pub struct Assemble;

impl Function for Assemble {
    const NAME: &CStr = c"Assemble";
    const ARGUMENTS: &CStr = c"clips:vnode[];planes:int[];format:int;prop_src:vnode;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let unfit = || "error: each plane needs a clip of constant format that has it".to_owned();
        let mut inputs = arguments.clips(c"clips")?;
        let clips: Vec<_> = inputs.iter().map(Input::describe).collect::<Option<_>>().ok_or_else(unfit)?;
        let planes: Vec<_> = arguments.integers(c"planes").into_iter().map(|plane| plane as usize).collect();
        let id = arguments.integer(c"format", 0..=u32::MAX.into())?.unwrap_or_default();
        let format = core.get_video_format_by_id(id as u32);

        let first = planes.first().and_then(|&plane| clips[0].planes().nth(plane)).ok_or_else(unfit)?;
        let (width, height) = (first.width, first.height);
        let output = Clip { format: describe_format(&format).ok_or_else(unfit)?, width, height, ..clips[0] };
        let info = VideoInfo { format, width: width as i32, height: height as i32, ..inputs[0].info.clone() };
        if output.format.subsampling.iter().zip([width, height]).any(|(&times, size)| size % (1 << times) != 0) {
            return Err(format!("error: {} cannot be {width}x{height}", output.format).into());
        }

        inputs.extend(arguments.clips(c"prop_src")?);
        let route = Route {
            inputs: inputs.iter().map(nodes::link).map(Some).collect(),
            shared: planes.into_iter().enumerate().map(Some).collect(),
            properties: clips.len(),
        };
        let node = Node::of_planes(output, &clips, route).map_err(Error::Named)?;
        Ok(Some(Box::new(Computed::new(node, info))))
    }
}

/// Gives a number that no other living clip has, and says whether the clip is a node of ours.
///
/// Python cannot tell whether two of its objects stand for one clip.
pub struct Identify<const TAKES_RESIDENT_CLIPS: bool>;

impl<const TAKES_RESIDENT_CLIPS: bool> Function for Identify<TAKES_RESIDENT_CLIPS> {
    const NAME: &CStr = c"Identify";
    const ARGUMENTS: &CStr = if TAKES_RESIDENT_CLIPS { c"clip:vnode:all;" } else { c"clip:vnode;" };
    const RETURNS: &CStr = c"address:int;is_ours:int;";

    fn call(arguments: Arguments<'_>, mut results: MapRef<'_>, _: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let clip = &arguments.clips(c"clip")?[0];
        for (key, value) in [(c"address", clip.address() as i64), (c"is_ours", nodes::find(clip).is_some().into())] {
            let outcome = results.set(KeyStr::from_cstr(key), Value::Int(value), AppendMode::Replace);
            outcome.map_err(|error| error.to_string())?;
        }
        Ok(None)
    }
}

/// Gives the bytes that `VkExpr` has copied to devices and from them, in the whole process.
pub struct CountTransfers;

impl Function for CountTransfers {
    const NAME: &CStr = c"CountTransfers";
    const ARGUMENTS: &CStr = c"";
    const RETURNS: &CStr = c"uploaded:int;downloaded:int;";

    fn call(_: Arguments<'_>, mut results: MapRef<'_>, _: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let Transfers { uploaded, downloaded } = Transfers::so_far();
        for (key, bytes) in [(c"uploaded", uploaded), (c"downloaded", downloaded)] {
            let outcome = results.set(KeyStr::from_cstr(key), Value::Int(bytes as i64), AppendMode::Replace);
            outcome.map_err(|error| error.to_string())?;
        }
        Ok(None)
    }
}

/// Describes the chains among `clips`. `read_outside` says of each whether the user or a foreign filter reads it.
pub struct Explain<const TAKES_RESIDENT_CLIPS: bool>;

impl<const TAKES_RESIDENT_CLIPS: bool> Function for Explain<TAKES_RESIDENT_CLIPS> {
    const NAME: &CStr = c"Explain";
    const ARGUMENTS: &CStr = if TAKES_RESIDENT_CLIPS {
        c"clips:vnode[]:all;read_outside:int[];"
    } else {
        c"clips:vnode[];read_outside:int[];"
    };
    const RETURNS: &CStr = c"text:data;";

    fn call(arguments: Arguments<'_>, mut results: MapRef<'_>, _: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let clips = arguments.clips(c"clips")?.into_iter().zip(arguments.integers(c"read_outside"));
        let nodes: Vec<_> = clips.filter_map(|(clip, is_read)| Some((nodes::find(&clip)?, is_read != 0))).collect();
        let outcome =
            results.set(KeyStr::from_cstr(c"text"), Value::Utf8(&chain::explain(&nodes)), AppendMode::Replace);
        outcome.map_err(|error| error.to_string())?;
        Ok(None)
    }
}
