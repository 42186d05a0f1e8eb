//! Values that are set through the edit controller.
//!
//! After `setParamNormalized` the value reads back and is saved. Between `setProcessing(true)` and
//! `setProcessing(false)` the framework drops it, and an editor's changes too, and waits for a block that may
//! never come. So the framework is never told that processing has started, and the host's values are stored
//! here. The engine decides when they sound.

use descant_controls::Controlled;

use crate::instance::Instance;

pub(crate) fn set<P: Controlled>(instance: &Instance<P>, row: usize, position: f64) {
    let params = &instance.params;
    // A position has fewer digits than a loaded value, so the host's echo of it must not replace it.
    if position as f32 != params.position_of(row, params.value(row)) {
        params.set_value(row, params.value_at(row, position as f32));
        instance.repaint();
    }
}
