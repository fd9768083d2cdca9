//! The VapourSynth plugin: `core.mlirexpr`, and the stand-ins for other plugins.
//!
//! This is the only crate that knows VapourSynth. It turns arguments and frames into the engine's terms, and
//! compiles nothing itself.
//!
//! Ensures: no panic reaches the host; every filter is fully parallel; a clip that is not read is not requested;
//! a plane that is passed on is shared, not copied.

mod chains;
mod expr;
mod host;
mod nodes;
mod options;
mod prop_expr;
mod select;
mod varying;
mod version;
mod vk_expr;

use std::cell::Cell;

use vapoursynth4_rs::ffi;

use chains::{Assemble, CountTransfers, Explain, Identify};
use expr::{AkarinExpr, Expr, SingleExpr};
use host::Registry;
use prop_expr::PropExpr;
use select::Select;
use version::Version;
use vk_expr::VkExpr;

/// Whose functions the plugin offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Role {
    #[default]
    Mlirexpr,
    Llvmexpr,
    Akarin,
    /// What the Python package needs of chains. It is no public interface.
    Chains,
}

thread_local! {
    static ROLE: Cell<Role> = Cell::default();
}

/// Sets the role that the plugin takes when this thread loads it.
///
/// VapourSynth can load a library again under another namespace, but does not tell the library so.
pub fn load_as(role: Role) {
    ROLE.set(role);
}

/// The entry point that VapourSynth looks for.
///
/// # Safety
///
/// The arguments must be those that VapourSynth passes.
#[unsafe(no_mangle)]
unsafe extern "system" fn VapourSynthPluginInit2(plugin: *mut ffi::VSPlugin, api: *const ffi::VSPLUGINAPI) {
    // VapourSynth unloads plugins with its core, but our threads, caches and Vulkan instance outlive that.
    mlirexpr_runtime::platform::keep_library_loaded();
    // SAFETY: both are valid until this call returns.
    let registry = unsafe { Registry::open(plugin, api) };
    let role = ROLE.get();
    if role == Role::Chains {
        registry.add::<Assemble>();
        registry.add_either::<Identify<true>, Identify<false>>();
        registry.add_either::<Explain<true>, Explain<false>>();
        registry.add::<CountTransfers>();
        return;
    }
    if role == Role::Akarin {
        registry.add::<AkarinExpr>();
    } else {
        registry.add::<Expr>();
        registry.add::<SingleExpr>();
        registry.add_either::<VkExpr<true>, VkExpr<false>>();
    }
    if role != Role::Llvmexpr {
        registry.add::<Select>();
        registry.add::<PropExpr>();
        registry.add::<Version>();
    }
}
