//! What all filters on one device share.

use std::sync::{Arc, Mutex, Weak};

use mlirexpr_dialects::Diagnostic;

use super::device::Device;
use super::instance::Instance;
use super::own::OwnDevice;
use super::physical::PhysicalDevice;
use super::pool::Pool;
use super::stream::Stream;
use crate::sync::lock;

/// The devices that some filter is using.
static OPEN: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

pub struct Shared {
    pub device: Arc<Device>,
    pub own: Arc<OwnDevice>,
    pub streams: Pool<Stream>,
}

impl Shared {
    /// Opens the device with an index in the loader's list, or else the most powerful kind, unless it is open.
    pub fn open(id: Option<usize>, validate: bool) -> Result<Arc<Self>, Diagnostic> {
        let instance = Instance::shared(validate)?;
        let mut open = lock(&OPEN);
        let physical = PhysicalDevice::choose(instance, id)?;
        open.retain(|shared| shared.strong_count() > 0);
        for shared in open.iter().filter_map(Weak::upgrade) {
            if shared.own.physical == physical.handle && !shared.own.is_lost() {
                return Ok(shared);
            }
        }
        let (device, own) = Device::open(instance, &physical)?;
        let shared = Arc::new(Self { device: Arc::new(device), own, streams: Pool::default() });
        open.push(Arc::downgrade(&shared));
        Ok(shared)
    }
}
