//! A VST3 instance in front of the framework's: its state, and what it does with a block.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use descant_controls::{Controlled, Role};
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Class;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use try_lock::TryLock;

use crate::engine::Input;
use crate::instance::Instance;
use crate::params::Edit;
use crate::workarounds::vst3::automation_ramps::Points;
use crate::workarounds::vst3::bus_arrangements::SideChain;
use crate::workarounds::vst3::component_handler::Handler;
use crate::workarounds::vst3::latency_and_tail::{self, Announced};
use crate::workarounds::vst3::midi_parameters::MidiParameters;
use crate::workarounds::vst3::note_events::Notes;
use crate::workarounds::vst3::second_view::OnlyView;
use crate::workarounds::vst3::{audio_buffers, parameter_info};
use crate::{Adapter, Ports, Product, os_thread};

pub(super) struct Guard<P: Product> {
    pub framework: Wrapper<Adapter<P>>,
    pub instance: Arc<Instance<P::Processor>>,
    /// The host's ID for each row of the table.
    ids: Box<[ParamID]>,
    pub midi: MidiParameters,
    pub side_chain: Option<SideChain>,
    pub handler: Arc<Handler>,
    pub announced: Arc<Announced>,
    pub view: OnlyView,
    main_thread: usize,
    /// See [`ardour`](super::ardour).
    pub is_in_ardour: AtomicBool,
    /// Used within `process` only.
    block_inputs: TryLock<(Points, Notes)>,
}

impl<P: Product> Class for Guard<P> {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        INoteExpressionPhysicalUIMapping,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

impl<P: Product> Guard<P> {
    pub(super) fn new() -> Self {
        let (framework, instance) = Instance::<P::Processor>::capture(Wrapper::new);
        let rows = instance.params.rows();
        let infos = (0..rows.len() as i32).filter_map(|row| parameter_info::describe(&framework, rows, row));
        let (handler, announced) = (Arc::<Handler>::default(), Arc::<Announced>::default());
        instance.params.after_edit.get_or_init(|| after_edit(&instance, &handler, &announced));
        Self {
            ids: infos.map(|info| info.id).collect(),
            framework,
            instance,
            midi: MidiParameters::new(P::PORTS != Ports::Effect),
            side_chain: P::SIDE_CHAIN.map(SideChain::new),
            handler,
            announced,
            view: OnlyView::default(),
            main_thread: os_thread::id(),
            is_in_ardour: false.into(),
            block_inputs: TryLock::new((Points::new(), Notes::new())),
        }
    }

    pub(super) fn row(&self, id: ParamID) -> Option<usize> {
        self.ids.iter().position(|known| *known == id)
    }

    /// Plays a valid block or flush.
    pub(super) unsafe fn play(&self, block: &ProcessData) -> Option<()> {
        let (latency, rows) = (self.instance.latency(), self.instance.params.rows());
        let has_side_chain = self.side_chain.as_ref().is_some_and(|bus| bus.is_in_use.load(Relaxed));
        // SAFETY: by the caller's promise.
        self.instance.with_engine(|engine| unsafe {
            let (points, notes) = &mut *self.block_inputs.try_lock()?;
            let audio = audio_buffers::audio(block, has_side_chain);
            let context = block.processContext.as_ref();
            let transport =
                context.map(|context| audio_buffers::transport(context, self.announced.sample_rate()));
            let expect = |row: usize| engine.expect_points(row);
            points.read(block.inputParameterChanges, audio.frames(), (&self.ids, rows), &self.midi, expect);
            let values = points.iter().inspect(|(_, input)| {
                if let Input::Event(event) = input {
                    self.midi.follow(*event);
                }
            });
            engine.process(
                &audio,
                transport.unwrap_or_default(),
                merged(values, notes.read(block.inputEvents)),
            );
            std::iter::from_fn(|| engine.take_ended_note()).for_each(|note| notes.forget(note));
            Some(())
        })??;
        if self.is_in_ardour.load(Relaxed) && self.announced.is_stale(&self.instance) {
            self.handler.try_restart(|| self.announced.take_change(&self.instance));
        } else if self.instance.latency() != latency && self.announced.is_stale(&self.instance) {
            // SAFETY: by the caller's promise.
            unsafe { self.announce_latency(block) };
        }
        Some(())
    }

    /// For a latency that a valid block has changed.
    unsafe fn announce_latency(&self, block: &ProcessData) {
        let params = &self.instance.params;
        if os_thread::id() == self.main_thread {
            self.handler.restart(self.announced.take_change(&self.instance));
        } else if let Some(row) = params.rows().iter().position(|row| row.role == Role::SetsLatency) {
            let position = params.position_of(row, params.value(row)).into();
            // SAFETY: by the caller's promise.
            unsafe {
                latency_and_tail::send_to_controller(block.outputParameterChanges, self.ids[row], position)
            };
        }
    }
}

/// Some hosts never send back a parameter that cannot be automated, so its latency is announced here.
fn after_edit<P: Controlled>(
    instance: &Arc<Instance<P>>,
    handler: &Arc<Handler>,
    announced: &Arc<Announced>,
) -> Box<dyn Fn(Edit) + Send + Sync> {
    let (instance, handler, announced) =
        (Arc::downgrade(instance), Arc::clone(handler), Arc::clone(announced));
    Box::new(move |edit| match edit {
        Edit::Value => handler.restart(instance.upgrade().map_or(0, |instance| announced.check(&instance))),
        Edit::Text => handler.set_dirty(),
    })
}

/// Two lists in the order of their frames. On one frame, values come before notes, so that the notes get them.
fn merged(
    values: impl Iterator<Item = (usize, Input)>,
    notes: impl Iterator<Item = (usize, Input)>,
) -> impl Iterator<Item = (usize, Input)> {
    let (mut values, mut notes) = (values.peekable(), notes.peekable());
    std::iter::from_fn(move || {
        let next_note = notes.peek().map_or(usize::MAX, |(frame, _)| *frame);
        values.next_if(|(frame, _)| *frame <= next_note).or_else(|| notes.next())
    })
}
