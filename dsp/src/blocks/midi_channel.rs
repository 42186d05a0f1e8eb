//! The controllers of one MIDI channel.

use super::units::within;

const MODULATION: u8 = 1;
const DATA_COARSE: u8 = 6;
const VOLUME: u8 = 7;
const EXPRESSION: u8 = 11;
const DATA_FINE: u8 = 38;
const SUSTAIN: u8 = 64;
const UNREGISTERED_FINE: u8 = 98;
const UNREGISTERED_COARSE: u8 = 99;
const REGISTERED_FINE: u8 = 100;
const REGISTERED_COARSE: u8 = 101;
const RESET_CONTROLLERS: u8 = 121;

/// The registered parameter that data entry goes to when none is chosen.
const NO_PARAMETER: [u8; 2] = [127, 127];
const BEND_RANGE: [u8; 2] = [0, 0];

#[derive(Clone, Copy, Debug)]
pub(super) struct MidiChannel {
    bend: f32,
    bend_range_semitones: f32,
    pressure: f32,
    modulation: Option<f32>,
    volume: f32,
    expression: f32,
    sustaining: bool,
    parameter: [u8; 2],
}

impl Default for MidiChannel {
    fn default() -> Self {
        Self {
            bend: 0.0,
            bend_range_semitones: 2.0,
            pressure: 0.0,
            modulation: None,
            volume: 1.0,
            expression: 1.0,
            sustaining: false,
            parameter: NO_PARAMETER,
        }
    }
}

impl MidiChannel {
    pub(super) fn bend(&mut self, bend: f32) {
        self.bend = if bend.is_nan() { 0.0 } else { bend.clamp(-1.0, 1.0) };
    }

    pub(super) fn press(&mut self, pressure: f32) {
        self.pressure = within(pressure, 0.0, 1.0);
    }

    pub(super) fn control(&mut self, number: u8, value: f32) {
        let value = within(value, 0.0, 1.0);
        let byte = (value * 127.0).round();
        match number {
            MODULATION => self.modulation = Some(value),
            VOLUME => self.volume = value,
            EXPRESSION => self.expression = value,
            SUSTAIN => self.sustaining = value >= 0.5,
            REGISTERED_COARSE => self.parameter[0] = byte as u8,
            REGISTERED_FINE => self.parameter[1] = byte as u8,
            UNREGISTERED_COARSE | UNREGISTERED_FINE => self.parameter = NO_PARAMETER,
            DATA_COARSE if self.parameter == BEND_RANGE => self.bend_range_semitones = byte,
            DATA_FINE if self.parameter == BEND_RANGE => {
                self.bend_range_semitones = self.bend_range_semitones.floor() + byte.min(99.0) / 100.0;
            }
            // General MIDI leaves the volume and the bend range as they are.
            RESET_CONTROLLERS => {
                let Self { volume, bend_range_semitones, .. } = *self;
                *self = Self { volume, bend_range_semitones, ..Self::default() };
            }
            _ => {}
        }
    }

    pub(super) fn bend_semitones(&self) -> f32 {
        self.bend * self.bend_range_semitones
    }

    /// General MIDI's law for volume and expression: 40 log₁₀ of the value, in dB.
    pub(super) fn gain(&self) -> f32 {
        (self.volume * self.expression).powi(2)
    }

    pub(super) fn pressure(&self) -> f32 {
        self.pressure
    }

    pub(super) fn modulation(&self) -> Option<f32> {
        self.modulation
    }

    pub(super) fn is_sustaining(&self) -> bool {
        self.sustaining
    }
}
