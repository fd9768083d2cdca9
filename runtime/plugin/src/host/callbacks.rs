//! What VapourSynth calls. Panics stop here: vapoursynth4-rs would catch them too, but misreads a formatted message.

use std::any::Any;
use std::ffi::{CStr, CString, c_int, c_void};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::Arc;

use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::{Frame, FrameContext, VideoFrame};
use vapoursynth4_rs::map::{AppendMode, KeyStr, MapRef, Value};
use vapoursynth4_rs::node::{ActivationReason, Filter, FilterDependency, FilterMode, FilterRegister, Node};
use vapoursynth4_rs::utils::{ToCString, make_version};
use vapoursynth4_rs::{VAPOURSYNTH_API_VERSION, ffi};

use super::arguments::Arguments;
use super::error::{Error, Result};
use super::frames::Input;
use super::function::{Function, Source};
use super::gpu::{Residency, has_resident_clips};
use super::request::Request;

/// The plugin, while it is being loaded.
pub struct Registry {
    plugin: *mut ffi::VSPlugin,
    api: *const ffi::VSPLUGINAPI,
}

impl Registry {
    /// # Safety
    ///
    /// The pointers must come from VapourSynth's call of the entry point, which the registry must not outlive.
    pub unsafe fn open(plugin: *mut ffi::VSPlugin, api: *const ffi::VSPLUGINAPI) -> Self {
        let part = |digits: &str| digits.parse().unwrap_or_default();
        let version = make_version(part(env!("CARGO_PKG_VERSION_MAJOR")), part(env!("CARGO_PKG_VERSION_MINOR")));
        let [id, namespace, title] =
            [c"org.mlirexpr", c"mlirexpr", c"Per-pixel expressions, compiled with MLIR"].map(CStr::as_ptr);
        // SAFETY: the caller vouches for the pointers, and the strings are static.
        unsafe { ((*api).configPlugin)(id, namespace, title, version, VAPOURSYNTH_API_VERSION, 0, plugin) };
        Self { plugin, api }
    }

    /// Adds the form of a function that takes resident clips, or the other if the core has none.
    pub fn add_either<Resident: Function, Ordinary: Function>(&self) {
        // SAFETY: the pointer is valid, by `open`.
        if has_resident_clips(unsafe { ((*self.api).getAPIVersion)() }) {
            self.add::<Resident>()
        } else {
            self.add::<Ordinary>()
        }
    }

    pub fn add<F: Function>(&self) {
        // SAFETY: the pointers are valid, by `open`. There is no user data, which the first call would free.
        unsafe { FilterRegister::<Adapter<F>>::new(None).register(self.plugin, self.api) };
    }
}

pub fn warn(mut core: CoreRef<'_>, message: &str) {
    core.log(ffi::VSMessageType::Warning, &message.into_cstring_lossy());
}

/// Registers `F`. Its clips are each an [`Instance`], because vapoursynth4-rs cannot make a resident one.
struct Adapter<F>(PhantomData<fn() -> F>);

impl<F: Function> Filter for Adapter<F> {
    type Error = CString;
    type FrameType = VideoFrame;
    type FilterData = ();

    const NAME: &CStr = F::NAME;
    const ARGS: &CStr = F::ARGUMENTS;
    const RETURN_TYPE: &CStr = F::RETURNS;

    fn create(
        input: MapRef,
        mut output: MapRef,
        _: Option<Box<()>>,
        core: CoreRef,
    ) -> std::result::Result<(), CString> {
        guarded(F::NAME, || {
            let (arguments, key) = (Arguments::new(input), KeyStr::from_cstr(c"clip"));
            let Some(source) = F::call(arguments, output, core)? else { return Ok(()) };
            let source: Arc<dyn Source> = source.into();
            Instance::create(F::NAME, Arc::clone(&source), output, core);
            // Otherwise the core has put an error there.
            if output.get_error().is_none()
                && let Ok(clip) = output.get_video_node(key, 0)
            {
                source.created(&Input::new(clip.clone()));
                drop(source);
                let clip = Value::VideoNode(F::finish(clip, arguments, core)?);
                output.set(key, clip, AppendMode::Replace).map_err(|error| error.to_string())?;
            }
            Ok(())
        })
    }

    fn get_frame(
        &self,
        _: i32,
        _: ActivationReason,
        _: *mut *mut c_void,
        _: FrameContext,
        _: CoreRef,
    ) -> std::result::Result<Option<VideoFrame>, CString> {
        unreachable!("no adapter is ever made")
    }
}

/// A clip that a function has returned.
struct Instance<'c> {
    name: &'static CStr,
    source: Arc<dyn Source>,
    /// A core lives as long as any of its filters.
    core: CoreRef<'c>,
}

impl<'c> Instance<'c> {
    /// Puts the clip into `output`.
    fn create(name: &'static CStr, source: Arc<dyn Source>, output: MapRef<'_>, core: CoreRef<'c>) {
        let (info, clips) = (source.info(), source.dependencies());
        let depend =
            |(clip, pattern): &(_, _)| FilterDependency { source: Node::as_ptr(clip), request_pattern: *pattern };
        let dependencies: Vec<_> = clips.iter().map(depend).collect();
        let residency = Residency::of(&core).filter(|_| source.is_resident());
        let instance = Box::into_raw(Box::new(Self { name, source, core })).cast();
        // SAFETY: all pointers are to living things, and both callbacks take an instance.
        unsafe {
            if let Some(residency) = residency {
                return residency.create_filter(output, name, &info, (get_frame, Some(free), instance), &dependencies);
            }
            let (create, mode, count) =
                (core.api().createVideoFilter, FilterMode::Parallel, dependencies.len() as c_int);
            let (output, name, dependencies) = (output.as_ptr(), name.as_ptr(), dependencies.as_ptr());
            create(output, name, &info, get_frame, Some(free), mode, dependencies, count, instance, core.as_ptr());
        }
    }
}

unsafe extern "system-unwind" fn get_frame(
    number: c_int,
    reason: ActivationReason,
    instance: *mut c_void,
    frame_data: *mut *mut c_void,
    context: *mut ffi::VSFrameContext,
    _: *mut ffi::VSCore,
    _: *const ffi::VSAPI,
) -> *const ffi::VSFrame {
    // SAFETY: this is the pointer that the filter was created with, and `free` has not had it yet.
    let Instance { name, source, core } = unsafe { &*instance.cast::<Instance<'_>>() };
    // SAFETY: VapourSynth gives each request a null pointer to use as it likes, on one thread at a time, and an
    // optional box is such a pointer.
    let kept = unsafe { &mut *frame_data.cast::<Option<Box<Box<dyn Any + Send>>>>() };
    let outcome = guarded(name, || {
        let mut request = Request { number, core: *core, state: kept.take().map(|state| *state), context };
        let frame = match reason {
            ActivationReason::Initial if source.begin(&mut request) => None,
            ActivationReason::Initial | ActivationReason::AllFramesReady => source.resume(&mut request)?,
            ActivationReason::Error => return Ok(None),
        };
        if frame.is_none() {
            *kept = request.state.map(Box::new);
        }
        Ok(frame)
    });
    match outcome {
        Ok(Some(frame)) => return ManuallyDrop::new(frame).as_ptr(),
        Ok(None) => {}
        // SAFETY: the context is this call's, and the core copies the message.
        Err(message) => unsafe { (core.api().setFilterError)(message.as_ptr(), context) },
    }
    ptr::null()
}

unsafe extern "system-unwind" fn free(instance: *mut c_void, _: *mut ffi::VSCore, _: *const ffi::VSAPI) {
    // SAFETY: this is the pointer that the filter was created with, and it comes here once.
    let instance = unsafe { Box::from_raw(instance.cast::<Instance<'_>>()) };
    // The panic hook has printed the message, and there is nobody else to tell.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(instance)));
}

fn guarded<T>(function: &CStr, work: impl FnOnce() -> Result<T>) -> std::result::Result<T, CString> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("internal error (a bug in mlirexpr): {}", cause.unwrap_or("no cause was given")).into())
    });
    outcome.map_err(|error| match error {
        Error::Named(report) => report.to_string().into_cstring_lossy(),
        Error::Plain(message) => format!("{}: {message}", function.to_string_lossy()).into_cstring_lossy(),
    })
}
