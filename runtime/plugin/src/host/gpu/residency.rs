//! Asking where a clip's frames are, and moving them.

use std::ffi::{CStr, c_int, c_void};

use vapoursynth4_rs::api::Api;
use vapoursynth4_rs::core::Core;
use vapoursynth4_rs::map::{AppendMode, KeyStr, MapRef, Value};
use vapoursynth4_rs::node::{FilterDependency, FilterMode, Node, VideoNode};
use vapoursynth4_rs::utils::make_version;
use vapoursynth4_rs::{VideoInfo, ffi};

use super::tables::{CoreTable, GPU_OUTPUT, KNOWN_RELEASES, RESIDENT, VulkanTable};

pub fn has_resident_clips(api_version: c_int) -> bool {
    api_version >= make_version(4, 3)
}

/// A core that has resident clips.
#[derive(Clone, Copy)]
pub struct Residency<'c> {
    pub(super) core: &'c Core,
    table: &'static CoreTable,
}

impl<'c> Residency<'c> {
    pub fn of(core: &'c Core) -> Option<Self> {
        // SAFETY: an `Api` is a transparent pointer to the table, a constant that is this long from version 4.3 on.
        let table = || unsafe { &*std::mem::transmute::<Api, *const CoreTable>(core.api()) };
        has_resident_clips(core.get_info().api).then(|| Self { core, table: table() })
    }

    pub fn is_resident(self, clip: &VideoNode) -> bool {
        // SAFETY: the node is alive.
        unsafe { (self.table.get_node_residency)(clip.as_ptr()) == RESIDENT }
    }

    /// Why we cannot work on this core's device, if we cannot.
    pub fn obstacle(self) -> Option<String> {
        let ffi::VSCoreInfo { core: release, api, .. } = self.core.get_info();
        let known = KNOWN_RELEASES.map(|release| format!("R{release}")).join(" and ");
        (api != make_version(4, 3) || !KNOWN_RELEASES.contains(&release)).then(|| {
            format!("this mlirexpr knows the Vulkan functions of VapourSynth {known}, but not those of R{release}")
        })
    }

    pub(super) fn vulkan(self) -> Result<&'static VulkanTable, String> {
        // SAFETY: a known release has this layout, and never gives null.
        self.obstacle().map_or_else(|| Ok(unsafe { &*(self.table.get_vulkan_api)() }), Err)
    }

    pub fn upload(self, clip: &VideoNode) -> Result<VideoNode, String> {
        self.call(c"GPUUpload", clip)
    }

    pub fn download(self, clip: &VideoNode) -> Result<VideoNode, String> {
        self.call(c"GPUDownload", clip)
    }

    /// The resident clip of which `clip` is the download, if it is one.
    pub fn before_download(self, clip: &VideoNode) -> Option<VideoNode> {
        let (table, node, api) = (self.table, clip.as_ptr(), self.core.api());
        // SAFETY: the node is alive, has a name, and keeps its dependencies alive. Its source is taken only as video.
        unsafe {
            if CStr::from_ptr((table.get_node_name)(node)) != c"GPUDownload"
                || (table.get_num_node_dependencies)(node) != 1
            {
                return None;
            }
            let source = (*(table.get_node_dependency)(node, 0)).source;
            ((table.get_node_residency)(source) == RESIDENT).then(|| VideoNode::from_ptr((api.addNodeRef)(source), api))
        }
    }

    /// `createVideoFilter`, for a filter that gives resident frames.
    ///
    /// # Safety
    ///
    /// The callbacks must suit `instance`.
    pub unsafe fn create_filter(
        self,
        output: MapRef<'_>,
        name: &CStr,
        info: &VideoInfo,
        (get_frame, free, instance): (ffi::VSFilterGetFrame, ffi::VSFilterFree, *mut c_void),
        dependencies: &[FilterDependency],
    ) {
        let (create, mode, count) =
            (self.table.create_video_filter_ex, FilterMode::Parallel, dependencies.len() as c_int);
        let (output, name, dependencies, core) =
            (output.as_ptr(), name.as_ptr(), dependencies.as_ptr(), self.core.as_ptr());
        // SAFETY: all pointers are to living things, and the caller vouches for the callbacks.
        unsafe { create(output, name, info, get_frame, free, mode, GPU_OUTPUT, dependencies, count, instance, core) }
    }

    fn call(self, function: &CStr, clip: &VideoNode) -> Result<VideoNode, String> {
        let (key, mut arguments) = (KeyStr::from_cstr(c"clip"), self.core.create_map());
        arguments.set(key, Value::VideoNode(clip.clone()), AppendMode::Replace).map_err(|error| error.to_string())?;
        let std = self.core.get_plugin_by_namespace(c"std").ok_or("error: this core lacks `std`")?;
        let results = std.invoke(function, &arguments);
        match results.get_error() {
            Some(error) => Err(format!("error: {}", error.to_string_lossy())),
            None => results.get_video_node(key, 0).map_err(|error| error.to_string()),
        }
    }
}
