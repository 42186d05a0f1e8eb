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

#[cfg(test)]
mod tests {
    use descant_testkit::assert_near;

    use super::*;

    fn after(controls: &[(u8, u8)]) -> MidiChannel {
        let mut channel = MidiChannel::default();
        controls.iter().for_each(|&(number, byte)| channel.control(number, f32::from(byte) / 127.0));
        channel.bend(1.0);
        channel
    }

    #[test]
    fn only_registered_parameter_0_sets_the_bend_range() {
        let choose = [(REGISTERED_COARSE, 0), (REGISTERED_FINE, 0)];
        let enter = [(DATA_COARSE, 12), (DATA_FINE, 50)];
        assert_eq!(after(&enter).bend_semitones(), 2.0);
        assert_eq!(after(&[choose, enter].concat()).bend_semitones(), 12.5);
        assert_eq!(after(&[&choose[..], &[(UNREGISTERED_FINE, 0)], &enter].concat()).bend_semitones(), 2.0);
    }

    #[test]
    fn resetting_the_controllers_keeps_the_volume_and_lifts_the_pedal() {
        let played = [(VOLUME, 64), (EXPRESSION, 64), (SUSTAIN, 127)];
        assert_near!(20.0 * after(&played).gain().log10(), -23.8, 0.1);
        let reset = after(&[&played[..], &[(RESET_CONTROLLERS, 0)]].concat());
        assert_near!(20.0 * reset.gain().log10(), -11.9, 0.1);
        assert!(after(&played).is_sustaining() && !reset.is_sustaining());
    }
}
