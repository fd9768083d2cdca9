//! What VapourSynth calls. Panics stop here: vapoursynth4-rs would catch them too, but misreads a formatted message.

use std::any::Any;
use std::ffi::{CStr, CString, c_void};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::{FrameContext, VideoFrame};
use vapoursynth4_rs::map::{KeyStr, MapRef};
use vapoursynth4_rs::node::{ActivationReason, Dependencies, Filter, FilterDependency, FilterRegister, Node};
use vapoursynth4_rs::utils::{ToCString, make_version};
use vapoursynth4_rs::{VAPOURSYNTH_API_VERSION, ffi};

use super::arguments::Arguments;
use super::error::{Error, Result};
use super::frames::Input;
use super::function::{Function, Source};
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

    pub fn add<F: Function>(&self) {
        // SAFETY: the pointers are valid, by `open`. There is no user data, which the first call would free.
        unsafe { FilterRegister::<Adapter<F>>::new(None).register(self.plugin, self.api) };
    }
}

pub fn warn(mut core: CoreRef<'_>, message: &str) {
    core.log(ffi::VSMessageType::Warning, &message.into_cstring_lossy());
}

/// A clip that `F` returned.
struct Adapter<F>(AssertUnwindSafe<Arc<dyn Source>>, PhantomData<fn() -> F>);

impl<F: Function> Filter for Adapter<F> {
    type Error = CString;
    type FrameType = VideoFrame;
    type FilterData = ();

    const NAME: &CStr = F::NAME;
    const ARGS: &CStr = F::ARGUMENTS;
    const RETURN_TYPE: &CStr = F::RETURNS;

    fn create(
        input: MapRef,
        output: MapRef,
        _: Option<Box<()>>,
        mut core: CoreRef,
    ) -> std::result::Result<(), CString> {
        guarded(F::NAME, || {
            if let Some(source) = F::call(Arguments::new(input), output, core)? {
                let source: Arc<dyn Source> = source.into();
                let clips = source.dependencies();
                let depend = |(clip, pattern): &(_, _)| FilterDependency {
                    source: Node::as_ptr(clip),
                    request_pattern: *pattern,
                };
                let dependencies: Vec<_> = clips.iter().map(depend).collect();
                let dependencies = Dependencies::new(&dependencies).ok_or("there are too many clips".to_owned())?;
                let adapter = Box::new(Self(AssertUnwindSafe(Arc::clone(&source)), PhantomData));
                core.create_video_filter(output, F::NAME, &source.info(), adapter, dependencies);
                if let Ok(clip) = output.get_video_node(KeyStr::from_cstr(c"clip"), 0) {
                    source.created(&Input::new(clip));
                }
            }
            Ok(())
        })
    }

    fn get_frame(
        &self,
        number: i32,
        reason: ActivationReason,
        frame_data: *mut *mut c_void,
        context: FrameContext,
        core: CoreRef,
    ) -> std::result::Result<Option<VideoFrame>, CString> {
        // SAFETY: VapourSynth gives each request a null pointer to use as it likes, on one thread at a time, and an
        // optional box is such a pointer.
        let kept = unsafe { &mut *frame_data.cast::<Option<Box<Box<dyn Any + Send>>>>() };
        guarded(F::NAME, || {
            let mut request = Request { number, core, state: kept.take().map(|state| *state), context };
            let frame = match reason {
                ActivationReason::Initial if self.0.begin(&mut request) => None,
                ActivationReason::Initial | ActivationReason::AllFramesReady => self.0.resume(&mut request)?,
                ActivationReason::Error => return Ok(None),
            };
            if frame.is_none() {
                *kept = request.state.map(Box::new);
            }
            Ok(frame)
        })
    }

    fn free(self, _: CoreRef) {
        // The panic hook has printed the message, and there is nobody else to tell.
        let _ = catch_unwind(AssertUnwindSafe(|| drop(self)));
    }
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
