//! The host's side of CLAP: it notes down what it is told.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_host::prelude::*;

use crate::host::Notices;

#[derive(Clone, Default)]
pub(super) struct Callbacks {
    pub notices: Arc<Mutex<Notices>>,
    pub is_activating: Arc<AtomicBool>,
}

impl HostHandlers for Callbacks {
    type Shared<'a> = Self;
    type MainThread<'a> = Self;
    type AudioProcessor<'a> = Self;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Self) {
        extensions.register::<HostLatency>().register::<HostParams>().register::<HostTail>();
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.notices.lock().unwrap().restarts += 1;
    }

    fn request_process(&self) {}

    fn request_callback(&self) {}
}

impl MainThreadHandler<'_> for Callbacks {}

impl AudioProcessorHandler<'_> for Callbacks {}

impl HostLatencyImpl for Callbacks {
    fn changed(&self) {
        let mut notices = self.notices.lock().unwrap();
        match self.is_activating.load(Ordering::Relaxed) {
            true => notices.latencies_in_activation += 1,
            false => notices.latencies_elsewhere += 1,
        }
    }
}

impl HostTailImpl for Callbacks {
    fn changed(&mut self) {
        self.notices.lock().unwrap().tails += 1;
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {}
}

impl HostParamsImplMainThread for Callbacks {
    fn rescan(&self, flags: ParamRescanFlags) {
        self.notices.lock().unwrap().rescans += usize::from(flags.contains(ParamRescanFlags::VALUES));
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}
