//! The clips that are nodes of the engine, which joins them into chains. We know ours among a filter's inputs by their
//! addresses.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

use mlirexpr_runtime::{Filter, chain};
use vapoursynth4_rs::VideoInfo;
use vapoursynth4_rs::core::CoreRef;
use vapoursynth4_rs::frame::VideoFrame;
use vapoursynth4_rs::node::{RequestPattern, VideoNode};

use crate::host::gpu::ExecPool;
use crate::host::{self, Error, Frames, Input, Request, Result, Source};

type Node = chain::Node<VideoNode>;

/// The node of each of our clips, by the clip's address.
fn known() -> MutexGuard<'static, BTreeMap<usize, Weak<Node>>> {
    static KNOWN: Mutex<BTreeMap<usize, Weak<Node>>> = Mutex::new(BTreeMap::new());
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn find(clip: &Input) -> Option<Arc<Node>> {
    known().get(&clip.address())?.upgrade()
}

/// A clip as the input of a node.
pub fn link(clip: &Input) -> chain::Input<VideoNode> {
    let producer = find(clip).map(|node| node.as_producer());
    chain::Input { producer, handle: clip.node().clone(), last_frame: clip.info.num_frames as u32 - 1, shift: None }
}

pub struct Computed {
    /// Present if its frames are resident. It waits for the device when it is dropped, and so comes first.
    pool: Option<ExecPool>,
    node: Arc<Node>,
    info: VideoInfo,
    address: OnceLock<usize>,
}

impl Computed {
    pub fn new(node: Node, info: VideoInfo) -> Self {
        Self { pool: None, node: Arc::new(node), info, address: OnceLock::new() }
    }

    /// Also logs the filter's warnings.
    pub fn of_filter(filter: Filter, inputs: &[Input], core: CoreRef<'_>) -> Result<Self> {
        for warning in filter.warnings() {
            host::warn(core, &warning.to_string());
        }
        let info = VideoInfo { format: host::video_format(&core, filter.output().format), ..inputs[0].info.clone() };
        Ok(Self::new(Node::of_filter(filter, inputs.iter().map(link).collect()).map_err(Error::Named)?, info))
    }

    /// For a filter on the core's device.
    pub fn resident(mut self, pool: ExecPool) -> Self {
        self.pool = Some(pool);
        self
    }
}

impl Drop for Computed {
    fn drop(&mut self) {
        // VapourSynth may free a clip a moment before it tells us, so another of ours can have its address by now.
        let mut known = known();
        if let Some(address) = self.address.get()
            && known.get(address).is_some_and(|node| node.as_ptr() == Arc::as_ptr(&self.node))
        {
            known.remove(address);
        }
    }
}

impl Source for Computed {
    fn info(&self) -> VideoInfo {
        self.info.clone()
    }

    fn dependencies(&self) -> Vec<(VideoNode, RequestPattern)> {
        let depend = |input: chain::Input<VideoNode>| match input.shift {
            Some(_) => (input.handle, RequestPattern::General),
            None => host::dependency(&input.handle, input.last_frame as i32, self.info.num_frames),
        };
        self.node.dependencies().into_iter().map(depend).collect()
    }

    fn is_resident(&self) -> bool {
        self.pool.is_some()
    }

    fn created(&self, clip: &Input) {
        let address = *self.address.get_or_init(|| clip.address());
        known().insert(address, Arc::downgrade(&self.node));
    }

    fn begin(&self, request: &mut Request<'_>) -> bool {
        let work = self.node.request(request.number as u32);
        Frames::request_route(work.route(), request);
        request.state = Some(Box::new(work));
        true
    }

    fn resume(&self, request: &mut Request<'_>) -> Result<Option<VideoFrame>> {
        let work = request.state.take().and_then(|state| state.downcast::<chain::Request<VideoNode>>().ok());
        let work = work.expect("`begin` came first");
        let route = work.route();
        let frames = Frames::collect_route(route, request);
        let shared = [0, 1, 2].map(|plane| {
            let (input, plane) = (*route.shared.get(plane)?)?;
            Some((frames.get(input), plane))
        });
        let properties = frames.get(route.properties);
        let (writes, mut frame) = match &self.pool {
            Some(pool) => {
                let making = pool.begin(&request.core, &self.info, shared, properties, &frames)?;
                (work.run_resident(&making), making.finish())
            }
            None => {
                let mut frame = host::assemble(&request.core, &self.info, shared, properties);
                let mut planes = host::planes_mut(&mut frame, |plane| shared[plane].is_none());
                (work.run(&frames, &mut planes[..route.shared.len()]), frame)
            }
        };
        for write in writes.map_err(Error::Named)? {
            host::write_property(&mut frame, &write.name, &write.values)?;
        }
        Ok(Some(frame))
    }
}
