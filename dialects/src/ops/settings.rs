//! [`Settings`] as the attributes of a module, so that the module alone says how to compile it.

use melior::ir::attribute::TypeAttribute;
use melior::ir::{Attribute as Mlir, Type};

use super::attribute::{self, Attribute, text_attributes};
use crate::format::{SampleFormat, Shape};
use crate::ir::{Context, Module};
use crate::settings::{Mode, Typing};
use crate::target::Target;
use crate::video::Family;
use crate::{Diagnostic, Settings};

/// Gives each field the attribute `mlirexpr.FIELD`. A field that is not listed does not compile.
macro_rules! fields {
    ($($field:ident),*) => {
        impl Module<'_> {
            pub fn set_settings(&self, settings: &Settings) {
                let Settings { $($field),* } = settings;
                $(write(self, concat!("mlirexpr.", stringify!($field)), $field);)*
            }

            /// The module's settings, with `defaults` for those that it does not state.
            pub fn settings_or(&self, defaults: Settings) -> Result<Settings, Diagnostic> {
                Ok(Settings { $($field: read(self, concat!("mlirexpr.", stringify!($field)), defaults.$field)?),* })
            }
        }
    };
}
fields!(
    mode, inputs, planes, families, is_chroma, outputs, frames, boundary, accuracy, typing, loop_limit, optimise,
    target
);

impl Module<'_> {
    /// Changes only what has no say before `kernel` IR.
    pub fn retarget(&self, settings: &Settings) {
        write(self, "mlirexpr.optimise", &settings.optimise);
        write(self, "mlirexpr.target", &settings.target);
    }

    pub fn settings(&self) -> Result<Settings, Diagnostic> {
        self.settings_or(Settings::default())
    }
}

fn write(module: &Module<'_>, name: &str, value: &impl Attribute) {
    module.op().set_attribute(name, value.encode(module.context()).unwrap_or_else(|| none(module.context())));
}

fn read<T: Attribute>(module: &Module<'_>, name: &str, default: T) -> Result<T, Diagnostic> {
    let Some(attribute) = module.op().attribute(name) else { return Ok(default) };
    let stated = (attribute != none(module.context())).then_some(attribute);
    T::decode(stated).ok_or_else(|| Diagnostic::error(format!("the module's attribute `{name}` is malformed")))
}

/// An absent attribute means the default, so a setting that is `None` has to be spelled out.
fn none(context: &Context) -> Mlir<'_> {
    TypeAttribute::new(Type::none(context.mlir())).into()
}

text_attributes!(Family, Mode, Target, Typing);

impl Attribute for Shape {
    fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
        let items = [self.format.encode(context), self.width.encode(context), self.height.encode(context)];
        attribute::encode_list(context, &items)
    }

    fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
        let [format, width, height] = attribute::decode_list(attribute)?;
        let (width, height) = (u32::decode(width)?, u32::decode(height)?);
        (width > 0 && height > 0).then_some(Self { format: SampleFormat::decode(format)?, width, height })
    }
}

/// Lists of any length. `Vec<i64>` has a denser form of its own, so this cannot be generic.
macro_rules! list_attributes {
    ($($item:ty),*) => {$(
        impl Attribute for Vec<$item> {
            fn encode<'c>(&self, context: &'c Context) -> Option<Mlir<'c>> {
                attribute::encode_list(context, &self.iter().map(|item| item.encode(context)).collect::<Vec<_>>())
            }

            fn decode(attribute: Option<Mlir<'_>>) -> Option<Self> {
                attribute::items(attribute)?.map(|item| <$item>::decode(Some(item))).collect()
            }
        }
    )*};
}
list_attributes!(Family, Shape, Vec<Shape>);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Accuracy;
    use crate::format::Edge;

    #[test]
    fn settings_survive_printing() {
        let shape = |bits, width| Shape { format: SampleFormat::Integer(bits), width, height: 3 };
        let unusual = Settings {
            mode: Mode::Frame,
            inputs: vec![vec![shape(10, 8), shape(10, 4)], Vec::new()],
            planes: vec![vec![shape(10, 8)]],
            families: vec![Family::Yuv, Family::Gray],
            is_chroma: true,
            outputs: vec![shape(16, 8)],
            frames: 1 << 31,
            boundary: Edge::Mirror,
            accuracy: Accuracy::Precise,
            typing: Typing::AkarinIntegers,
            loop_limit: Some(u64::MAX),
            optimise: true,
            target: "avx512-vbmi".parse().unwrap(),
        };
        let context = Context::new();
        for (settings, others) in [(unusual.clone(), Settings::default()), (Settings::default(), unusual)] {
            let module = Module::new(&context);
            module.set_settings(&settings);
            assert_eq!(Module::parse(&context, &module.print(false)).unwrap().settings_or(others), Ok(settings));
        }
    }
}
