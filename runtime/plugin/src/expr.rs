//! `Expr` and `SingleExpr`: the functions that compute pixels on the CPU.

use std::ffi::CStr;

use mlirexpr_runtime::{Clip, Filter, Options, Report, Varying};
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::map::MapRef;

use crate::host::arguments::Arguments;
use crate::host::{Error, Function, Input, Result, Source};
use crate::nodes::Computed;
use crate::options::options;
use crate::varying::VaryingExpr;

pub struct Expr;

impl Function for Expr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;fuse:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments, core, "Expr", Filter::expr)
    }
}

/// `Expr` with akarin's arguments and its integer rules.
pub struct AkarinExpr;

impl Function for AkarinExpr {
    const NAME: &CStr = c"Expr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data[];format:int:opt;opt:int:opt;boundary:int:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments.with_compat("akarin"), core, "Expr", Filter::expr)
    }
}

pub struct SingleExpr;

impl Function for SingleExpr {
    const NAME: &CStr = c"SingleExpr";
    const ARGUMENTS: &CStr = c"clips:vnode[];expr:data;format:int:opt;boundary:int:opt;\
        dump_ir:data:opt;opt_level:int:opt;approx_math:int:opt;infix:int:opt;\
        syntax:data:opt;compat:data:opt;opt:int:opt;loop_limit:int:opt;backend:data:opt;cpu:data:opt;";

    fn call(arguments: Arguments<'_>, _: MapRef<'_>, core: CoreRef<'_>) -> Result<Option<Box<dyn Source>>> {
        create(arguments, core, "SingleExpr", |clips, texts, options| Filter::single_expr(clips, &texts[0], options))
    }
}

fn create(
    arguments: Arguments<'_>,
    core: CoreRef<'_>,
    name: &'static str,
    compile: impl Fn(&[Clip], &[String], &Options) -> std::result::Result<Filter, Report> + Send + Sync + 'static,
) -> Result<Option<Box<dyn Source>>> {
    let inputs = arguments.clips(c"clips")?;
    let (texts, options) = (arguments.programs(c"expr")?, options(arguments, &core)?);
    if inputs.iter().any(|input| input.describe().is_none()) {
        let filters = Varying::new(move |clips| compile(clips, &texts, &options));
        return Ok(Some(Box::new(VaryingExpr::new(name, inputs, filters, core)?)));
    }
    let clips: Vec<_> = inputs.iter().filter_map(Input::describe).collect();
    let filter = compile(&clips, &texts, &options).map_err(Error::Named)?;
    Ok(Some(Box::new(Computed::of_filter(filter, &inputs, core)?)))
}
