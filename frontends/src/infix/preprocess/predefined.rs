//! The macros that tell a program what it is compiled for.

use mlirexpr_dialects::settings::Mode;

use crate::infix::options::{Options, Video};

/// Each macro's name and value.
pub fn facts(options: &Options) -> Vec<(String, u32)> {
    let per_frame = options.mode == Mode::Frame;
    let mut facts = Vec::new();
    let mut define = |name: &str, value: u32| facts.push((format!("__{name}__"), value));
    define(if per_frame { "SINGLEEXPR" } else { "EXPR" }, 1);
    if options.gpu {
        define("GPU", 1);
    }
    if let (Some(plane), false) = (options.plane, per_frame) {
        define("PLANE_NO", plane as u32);
    }
    if let Some(Video { inputs, output }) = &options.video {
        define("WIDTH", output.width);
        define("HEIGHT", output.height);
        define("SUBSAMPLE_W", output.format.subsampling[0]);
        define("SUBSAMPLE_H", output.format.subsampling[1]);
        define("NUM_PLANES", output.format.planes() as u32);
        define("OUTPUT_BITDEPTH", output.format.sample.bits());
        define("OUTPUT_COLORFAMILY", output.format.family as u32);
        define("OUTPUT_SAMPLETYPE", output.format.sample.is_float().into());
        define("INPUT_NUM", inputs.len() as u32);
        for (index, input) in inputs.iter().enumerate() {
            let mut define = |name: &str, value: u32| define(&format!("INPUT_{name}_{index}"), value);
            define("BITDEPTH", input.format.sample.bits());
            define("COLORFAMILY", input.format.family as u32);
            define("SAMPLETYPE", input.format.sample.is_float().into());
            define("NUM_PLANES", input.format.planes() as u32);
            if per_frame {
                define("WIDTH", input.width);
                define("HEIGHT", input.height);
                define("SUBSAMPLE_W", input.format.subsampling[0]);
                define("SUBSAMPLE_H", input.format.subsampling[1]);
            }
        }
    }
    facts
}
