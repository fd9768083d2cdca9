//! `Version`: the version, and the lists of features that scripts written for akarin look into.

use std::ffi::CStr;

use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::map::{AppendMode, KeyStr, MapRef, Value};

use crate::host::arguments::Arguments;
use crate::host::{Function, Result, Source};

/// What every kind of expression has, by akarin's names where it has one.
const COMMON: &str = "x.property sin cos % clip clamp ** N pi width height trunc round floor var@ var! drop sort \
    bitand bitor bitxor bitnot src0 src26 first-byte-of-bytes-property argmin argmax argsort \
    sgn neg ceil copysign fma tan asin acos atan atan2 sinh cosh tanh exp2 log2 log10";

const PIXELS: &str = "X Y x[x,y] x[x,y]:m x[] fp16";

pub struct Version;

impl Function for Version {
    const NAME: &CStr = c"Version";
    const ARGUMENTS: &CStr = c"";
    const RETURNS: &CStr = c"version:data;expr_backend:data;expr_features:data[];select_features:data[];";

    fn call(_: Arguments<'_>, mut results: MapRef<'_>, _: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        let entries = [
            (c"version", concat!("v", env!("CARGO_PKG_VERSION"))),
            (c"expr_backend", "mlir"),
            (c"expr_features", COMMON),
            (c"expr_features", PIXELS),
            (c"select_features", COMMON),
        ];
        for (key, words) in entries {
            for word in words.split_whitespace() {
                let outcome = results.set(KeyStr::from_cstr(key), Value::Utf8(word), AppendMode::Append);
                outcome.map_err(|error| error.to_string())?;
            }
        }
        Ok(None)
    }
}
