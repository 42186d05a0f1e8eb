//! What the editors share.

#![expect(dead_code, reason = "the window that reads the feed is not here yet")]

mod feed;
mod memory;

pub(crate) use feed::Tap;
pub(crate) use memory::Memory;

pub(crate) type Window<P> = <P as Windowless>::Editor;

pub(crate) fn window<P: crate::Product>(
    _: &std::sync::Arc<crate::params::HostParams>,
    _: &Tap<P::Processor>,
) -> Option<()> {
    None
}

/// No product has a window yet.
pub trait Windowless {
    /// None.
    type Editor;
}

impl<P> Windowless for P {
    type Editor = ();
}
