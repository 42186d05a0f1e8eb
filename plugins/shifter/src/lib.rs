//! Descant Shifter, as CLAP and VST3.

#[cfg(feature = "editor")]
mod editor;

use descant_dsp::shifter::Shifter;
use descant_host::{Ports, Product};
use nice_plug::prelude::{ClapFeature, Vst3SubCategory};

pub(crate) struct DescantShifter;

impl Product for DescantShifter {
    type Processor = Shifter;

    const NAME: &'static str = "Descant Shifter";
    const DESCRIPTION: &'static str = "A frequency shifter with a feedback loop";
    const PORTS: Ports = Ports::Effect;
    const CLAP_ID: &'static str = "audio.descant.shifter";
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::FrequencyShifter, ClapFeature::Stereo, ClapFeature::Mono];
    const VST3_ID: [u8; 16] = *b"DescantShifter..";
    const VST3_CATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation];

    #[cfg(feature = "editor")]
    fn view() -> Option<Box<dyn descant_ui::View<Self::Processor>>> {
        Some(Box::new(editor::ShifterView::default()))
    }
}

descant_host::export!(DescantShifter);
