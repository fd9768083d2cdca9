//! From MLIR's `spirv` dialect to validated words.

use melior::dialect::{DialectHandle, DialectRegistry};
use melior::ir::AttributeLike;
use melior::ir::attribute::ArrayAttribute;
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Context, Module, Op};
use spirv_tools::TargetEnv;
use spirv_tools::assembler::{Assembler, DisassembleOptions};
use spirv_tools::val::Validator;

use crate::platform::register_spirv_serializer;

const ENVIRONMENT: Option<TargetEnv> = Some(TargetEnv::Vulkan_1_1);

/// Only programs for a GPU pay for these.
pub fn load_dialects(context: &Context) {
    if context.mlir().is_registered_operation("spirv.module") {
        return;
    }
    let registry = DialectRegistry::new();
    // SAFETY: the handle wraps a pointer to the C++ registry, which is how a reference is passed.
    unsafe { register_spirv_serializer(registry.to_raw().ptr) };
    context.mlir().append_dialect_registry(&registry);
    // SAFETY: the function returns a handle to a static dialect description.
    let spirv = unsafe { DialectHandle::from_raw(mlir_sys::mlirGetDialectHandle__spirv__()) };
    for dialect in [DialectHandle::gpu(), spirv] {
        dialect.load_dialect(context.mlir());
    }
}

/// The C API reaches MLIR's serializer only through the pass that turns a `gpu.module` into a `gpu.binary`.
pub fn serialize(module: &mut Module<'_>) -> Result<Vec<Vec<u32>>, Diagnostic> {
    module.verify()?;
    module.run_upstream([melior::pass::gpu::create_gpu_module_to_binary_pass()])?;
    module.body().ops().into_iter().map(words_of).collect()
}

fn words_of(binary: Op<'_>) -> Result<Vec<u32>, Diagnostic> {
    let objects = binary.attribute("objects").filter(|_| binary.name() == "gpu.binary");
    let object = objects.and_then(|objects| ArrayAttribute::try_from(objects).ok()?.element(0).ok());
    let object = object.ok_or_else(|| Diagnostic::internal("MLIR has made no SPIR-V"))?;
    // SAFETY: a `gpu.binary` lists only objects, and an object's bytes live as long as the context.
    let bytes = unsafe {
        let bytes = mlir_sys::mlirGPUObjectAttrGetObject(object.to_raw());
        std::slice::from_raw_parts(bytes.data.cast::<u8>(), bytes.length)
    };
    let words: Vec<_> = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
    spirv_tools::val::create(ENVIRONMENT).validate(&words, None).map_err(invalid)?;
    Ok(words)
}

pub fn disassemble<'a>(stages: impl Iterator<Item = &'a Vec<u32>>) -> Result<String, Diagnostic> {
    let assembler = spirv_tools::assembler::create(ENVIRONMENT);
    let listing = |(index, words): (usize, &Vec<u32>)| {
        let options = DisassembleOptions { comment: false, ..DisassembleOptions::default() };
        let text = assembler.disassemble(words, options).map_err(invalid)?.unwrap_or_default();
        Ok(format!("; Stage {index}\n{}\n", text.trim_end()))
    };
    stages.enumerate().map(listing).collect()
}

fn invalid(error: spirv_tools::Error) -> Diagnostic {
    Diagnostic::internal("the SPIR-V is invalid").note(error.to_string())
}
