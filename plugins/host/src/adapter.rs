//! A [`Product`] as the framework's plugin.

use std::sync::Arc;

use descant_controls::Controlled;
use descant_dsp::{Processor, SAMPLE_RATES};
use nice_plug::prelude::*;

use crate::params::HostParams;
use crate::report::{Errand, Report};
use crate::stage::Stage;
use crate::{Product, events, state};

/// The plugin that a host sees.
pub struct Adapter<P: Product> {
    params: Arc<HostParams>,
    report: Arc<Report>,
    /// There from the first activation on.
    stage: Option<Stage<P::Processor>>,
    has_mono_input: bool,
    /// The latency that the host has been told, or has been asked to restart for.
    announced_latency: usize,
    #[cfg(feature = "editor")]
    tap: descant_ui::Tap<P::Processor>,
}

impl<P: Product> Default for Adapter<P> {
    fn default() -> Self {
        let params = Arc::new(HostParams::new(P::Processor::table()));
        let report = Report::new(Arc::clone(&params));
        Self {
            params,
            report,
            stage: None,
            has_mono_input: false,
            announced_latency: 0,
            #[cfg(feature = "editor")]
            tap: descant_ui::Tap::default(),
        }
    }
}

impl<P: Product> Plugin for Adapter<P> {
    const NAME: &'static str = P::NAME;
    const VENDOR: &'static str = "Descant";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = P::PORTS.audio();
    const MIDI_INPUT: MidiConfig = P::PORTS.notes();
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The framework allocates on the audio thread if a block brings more events than this.
    const INPUT_EVENT_CAPACITY: usize = 16_384;

    #[cfg(feature = "editor")]
    type Editor = crate::window::Window<P>;
    #[cfg(not(feature = "editor"))]
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = Errand;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|(function, argument)| function(argument))
    }

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    #[cfg(feature = "editor")]
    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.report.to_worker.get_or_init(|| Box::new(move |errand| executor.execute_background(errand)));
        crate::window::Window::new(&self.params, &self.tap)
    }

    fn filter_state(saved: &mut PluginState) {
        state::clean(P::Processor::table(), saved);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        if !SAMPLE_RATES.contains(&config.sample_rate) {
            return false;
        }
        self.stage.take_if(|stage| stage.sample_rate != config.sample_rate);
        let stage = self.stage.get_or_insert_with(|| Stage::new(config.sample_rate, &self.params));
        stage.follow(&self.params);
        self.has_mono_input = layout.main_input_channels.is_some_and(|channels| channels.get() == 1);
        self.announced_latency = stage.processor.latency();
        self.report.publish(&stage.processor);
        self.report.set_outputs(layout.main_output_channels.map_or(0, |channels| channels.get()));
        #[cfg(feature = "editor")]
        self.tap.activate(&stage.processor, config.sample_rate);
        // In CLAP the guard announces it, because the framework would do so too late.
        if context.plugin_api() != PluginApi::Clap {
            context.set_latency_samples(self.announced_latency as u32);
        }
        true
    }

    fn deactivate(&mut self) {
        self.report.set_outputs(0);
    }

    fn reset(&mut self) {
        // The framework asks which thread it is on whenever it has news, and a thread's first answer
        // allocates. Both formats reset as processing starts, which gets that done before the first block.
        drop(std::thread::current());
        if let Some(stage) = &mut self.stage {
            stage.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(stage) = &mut self.stage else {
            return ProcessStatus::Error("the plugin has not been activated");
        };
        let Ok(mut schedule) = self.report.schedule.try_borrow_mut() else {
            return ProcessStatus::Error("the plugin is processing on another thread");
        };
        #[cfg(feature = "editor")]
        self.tap.observe_automation(schedule.next_frame().is_some());
        schedule.apply_until(0, &self.params);
        stage.follow(&self.params);
        stage.processor.set_transport(events::transport(context.transport()));

        let frames = if self.report.is_events_only() { 0 } else { buffer.samples() };
        let channels = buffer.as_slice();
        if let (true, [left, right]) = (self.has_mono_input, &mut *channels) {
            right.copy_from_slice(left);
        }
        #[cfg(feature = "editor")]
        self.tap.before(&mut stage.processor, channels);
        let mut done = 0;
        while let Some(event) = context.next_event() {
            let due = (event.timing() as usize).clamp(done, frames);
            stage.process_automated(channels, done..due, &mut schedule, &self.params);
            done = due;
            if let Some(event) = events::from_host(event, context.plugin_api()) {
                #[cfg(feature = "editor")]
                self.tap.observe_event(event);
                stage.handle(event);
            }
        }
        stage.process_automated(channels, done..frames, &mut schedule, &self.params);
        #[cfg(feature = "editor")]
        self.tap.after(&stage.processor, channels);

        while let Some(note) = stage.processor.take_ended_note() {
            // Only CLAP has the event, and a host whose queue is full cannot be helped.
            let _ = context.try_send_event(events::note_end(note, frames.saturating_sub(1) as u32));
        }
        self.report.publish(&stage.processor);
        let latency = stage.processor.latency();
        if latency != std::mem::replace(&mut self.announced_latency, latency) {
            // CLAP lets the latency change only during activation.
            match context.plugin_api() {
                PluginApi::Clap => context.request_restart(),
                _ => context.set_latency_samples(latency as u32),
            }
        }
        ProcessStatus::Tail(self.report.tail())
    }
}

impl<P: Product> ClapPlugin for Adapter<P> {
    const CLAP_ID: &'static str = P::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(P::DESCRIPTION);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = P::CLAP_FEATURES;
}

impl<P: Product> Vst3Plugin for Adapter<P> {
    const VST3_CLASS_ID: [u8; 16] = P::VST3_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = P::VST3_CATEGORIES;
}
