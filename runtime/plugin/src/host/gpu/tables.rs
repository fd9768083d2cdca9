//! The parts of core API 4.3 and of `VSVulkan4.h` that we call, which vapoursynth4-rs does not bind.

use std::ffi::{c_char, c_int, c_void};

use ash::vk;
use vapoursynth4_rs::ffi::{self, VSCore, VSFrame, VSMap, VSNode};

/// An entry that we never call.
type Unused = *const c_void;

/// `VSAPI`. Each version only appends to it.
#[repr(C)]
pub struct CoreTable {
    _version_4_0: ffi::VSAPI,
    _caches: [Unused; 2],
    pub get_node_name: unsafe extern "system" fn(*mut VSNode) -> *const c_char,
    _get_node_filter_mode: Unused,
    pub get_num_node_dependencies: unsafe extern "system" fn(*mut VSNode) -> c_int,
    pub get_node_dependency: unsafe extern "system" fn(*mut VSNode, c_int) -> *const ffi::VSFilterDependency,
    _timings: [Unused; 4],
    _get_core_info2: Unused,
    pub create_video_filter_ex: unsafe extern "system" fn(
        out: *mut VSMap,
        name: *const c_char,
        *const ffi::VSVideoInfo,
        ffi::VSFilterGetFrame,
        ffi::VSFilterFree,
        ffi::VSFilterMode,
        flags: c_int,
        *const ffi::VSFilterDependency,
        dependencies: c_int,
        instance: *mut c_void,
        *mut VSCore,
    ),
    _create_video_filter_ex2: Unused,
    pub get_vulkan_api: unsafe extern "system" fn() -> *const VulkanTable,
    pub get_node_residency: unsafe extern "system" fn(*mut VSNode) -> c_int,
}

// A feature of vapoursynth4-rs would lengthen its part of the table.
const _: () =
    assert!(size_of::<ffi::VSAPI>() == std::mem::offset_of!(ffi::VSAPI, removeLogHandler) + size_of::<Unused>());

/// `ffGPUOutput`.
pub const GPU_OUTPUT: c_int = 1;
/// `nrGPU`.
pub const RESIDENT: c_int = 1;
/// `vqCompute`.
pub const COMPUTE_QUEUE: c_int = 0;

/// The releases whose `VSVULKANAPI` starts as [`VulkanTable`] does. That table has no version, and any release may insert
/// entries in its middle, so a release is added here only after its header has been compared.
pub const KNOWN_RELEASES: [c_int; 2] = [80, 81];

pub enum ExecPool {}
pub enum ExecContext {}
pub enum GpuBuffer {}

/// `VSVULKANAPI`. The last two arguments of a function that can fail receive its message.
#[repr(C)]
pub struct VulkanTable {
    _devices: [Unused; 4],
    pub get_vulkan_handles: unsafe extern "system" fn(*mut VSCore, *mut CoreHandles, *mut c_char, c_int) -> c_int,
    _functions_and_locks: [Unused; 3],
    pub new_gpu_video_frame:
        unsafe extern "system" fn(*const ffi::VSVideoFormat, c_int, c_int, *const VSFrame, *mut VSCore) -> *mut VSFrame,
    pub get_gpu_plane: unsafe extern "system" fn(*const VSFrame, c_int, *mut PlaneInfo) -> c_int,
    _producers_and_timelines: [Unused; 6],
    pub create_gpu_buffer: unsafe extern "system" fn(
        *mut VSCore,
        vk::DeviceSize,
        vk::BufferUsageFlags,
        required: vk::MemoryPropertyFlags,
        preferred: vk::MemoryPropertyFlags,
        *mut BufferInfo,
        *mut c_char,
        c_int,
    ) -> *mut GpuBuffer,
    pub destroy_gpu_buffer: unsafe extern "system" fn(*mut GpuBuffer),
    _memory: [Unused; 5],
    _shaders: [Unused; 3],
    pub create_gpu_exec_pool: unsafe extern "system" fn(*mut VSCore, queue: c_int, *mut c_char, c_int) -> *mut ExecPool,
    pub free_gpu_exec_pool: unsafe extern "system" fn(*mut ExecPool),
    _gpu_exec_pool_wait_idle: Unused,
    pub gpu_exec_wait_value: unsafe extern "system" fn(*mut ExecPool, u64, *mut c_char, c_int) -> c_int,
    _gpu_exec_pool_timeline: Unused,
    pub gpu_exec_acquire: unsafe extern "system" fn(*mut ExecPool, *mut c_char, c_int) -> *mut ExecContext,
    pub gpu_exec_command_buffer: unsafe extern "system" fn(*mut ExecContext) -> vk::CommandBuffer,
    pub gpu_exec_reads_frame: unsafe extern "system" fn(*mut ExecContext, *const VSFrame),
    pub gpu_exec_writes_plane: unsafe extern "system" fn(*mut ExecContext, *mut VSFrame, c_int),
    _gpu_exec_uses: [Unused; 2],
    pub gpu_exec_retain: unsafe extern "system" fn(
        *mut ExecContext,
        release: unsafe extern "system" fn(*mut c_void),
        object: *mut c_void,
        vk::DeviceSize,
    ),
    pub gpu_exec_submit: unsafe extern "system" fn(*mut ExecContext, signalled: *mut u64, *mut c_char, c_int) -> c_int,
    pub gpu_exec_abandon: unsafe extern "system" fn(*mut ExecContext),
}

/// `VSVulkanCoreHandles`.
#[repr(C)]
#[derive(Default)]
pub struct CoreHandles {
    pub instance: vk::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub device: vk::Device,
    pub get_instance_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    _queues: [u32; 4],
}

/// `VSVulkanPlaneInfo`.
#[repr(C)]
#[derive(Default)]
pub struct PlaneInfo {
    pub buffer: vk::Buffer,
    pub buffer_size: vk::DeviceSize,
    _ready_semaphore: vk::Semaphore,
    _ready_value: u64,
}

/// `VSVulkanBufferInfo`.
#[repr(C)]
#[derive(Default)]
pub struct BufferInfo {
    pub buffer: vk::Buffer,
    _address: vk::DeviceAddress,
    pub mapped: *mut c_void,
    _size: vk::DeviceSize,
    _memory_flags: vk::MemoryPropertyFlags,
}

/// Makes a call that can leave a message, and gives that if `has_failed` says so of the result.
pub fn attempt<T>(
    call: impl FnOnce(*mut c_char, c_int) -> T,
    has_failed: impl FnOnce(&T) -> bool,
) -> Result<T, String> {
    let mut message = [0_u8; 1024];
    let result = call(message.as_mut_ptr().cast(), message.len() as c_int);
    if !has_failed(&result) {
        return Ok(result);
    }
    Err(String::from_utf8_lossy(message.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned())
}
