//! The totals that a program's stages reduce to, and the planes that it only measures.

use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{Module, Op};
use mlirexpr_dialects::ops::{Kind, Pixel, Reduction, Source};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::number::EXACT;

/// The attribute of a bound module that has no output, because this clip's plane is the result as it stands.
pub const PASSED_ON: &str = "mlirexpr.passed_on";

#[derive(Default)]
pub struct Totals {
    /// The stage that takes each.
    stages: FxHashMap<String, usize>,
    /// The stages whose own values need not be stored.
    unstored: FxHashSet<usize>,
}

impl Totals {
    /// Declares the totals that `stages` reduce to.
    pub fn declare<'c>(module: &Module<'c>, stages: &[Op<'c>], settings: &Settings) -> Result<Self, Diagnostic> {
        let mut firsts: FxHashMap<String, (usize, Reduction, Op<'c>)> = FxHashMap::default();
        let (mut read, mut scattering) = (FxHashSet::default(), FxHashSet::default());
        let mut copied = None;
        for (stage, op) in
            stages.iter().enumerate().flat_map(|(stage, it)| it.nested().into_iter().map(move |op| (stage, op)))
        {
            match op.kind() {
                Kind::Pixel(Pixel::Reduce { .. }) if settings.mode != Mode::Pixel => {
                    return Err(Diagnostic::error("only `Expr` has pixels to reduce").at(op));
                }
                Kind::Pixel(Pixel::Reduce { name, reduction }) => match firsts.get(&name) {
                    Some(&first) => agree(&name, first, (stage, reduction, op))?,
                    None => {
                        module.declare_total(name.clone(), reduction);
                        firsts.insert(name, (stage, reduction, op));
                    }
                },
                Kind::Pixel(Pixel::Sample { source, .. } | Pixel::Fetch { source, .. }) => _ = read.insert(source),
                Kind::Pixel(Pixel::Write { .. }) => _ = scattering.insert(stage),
                Kind::Pixel(Pixel::Result) if stage + 1 == stages.len() => copied = copied_clip(op, settings),
                _ => {}
            }
        }
        let mut totals = Self::default();
        for (name, (stage, ..)) in firsts {
            totals.stages.insert(name, stage);
            if stage + 1 < stages.len() && !read.contains(&Source::Stage(stage)) && !scattering.contains(&stage) {
                totals.unstored.insert(stage);
            }
        }
        if let Some(clip) = copied
            && !totals.stages.is_empty()
            && !scattering.contains(&(stages.len() - 1))
        {
            module.set_text(PASSED_ON, &Source::Clip(clip).to_string());
            totals.unstored.insert(stages.len() - 1);
        }
        Ok(totals)
    }

    /// Whether `stage` sees a total in place of this property.
    pub fn hides(&self, clip: usize, name: &str, stage: usize) -> bool {
        clip == 0 && self.stages.get(name).is_some_and(|&own| own < stage)
    }

    pub fn only_measures(&self, stage: usize) -> bool {
        self.unstored.contains(&stage)
    }
}

/// Refuses a later use of a name that would need a total of its own.
fn agree(name: &str, first: (usize, Reduction, Op<'_>), again: (usize, Reduction, Op<'_>)) -> Result<(), Diagnostic> {
    let fault = if first.0 != again.0 {
        format!("the property `{name}` is reduced in two stages")
    } else if first.1 != again.1 {
        format!("the property `{name}` is reduced both to a {} and to a {}", first.1, again.1)
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(fault).at(again.2).label(first.2, "first reduced here").help("give each total its own name"))
}

/// The clip whose own samples a `pixel.result` stores as they are.
fn copied_clip(result: Op<'_>, settings: &Settings) -> Option<usize> {
    let Kind::Pixel(Pixel::Sample { source: Source::Clip(clip), dx: 0, dy: 0, dt: None, .. }) =
        result.operand(0).definition()?.kind()
    else {
        return None;
    };
    let shape: &Shape = settings.inputs.get(clip)?.first()?;
    let survives_float32 = shape.format.maximum().is_none_or(|maximum| maximum < EXACT);
    (survives_float32 && settings.outputs.first() == Some(shape)).then_some(clip)
}
