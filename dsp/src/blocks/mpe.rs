//! MIDI Polyphonic Expression (MPE; MIDI Manufacturers Association, RP-053, 2018): the sixteen channels, and
//! the two zones that group them. The section numbers here are that specification's.

use super::midi_channel::{Entry, Expression, MidiChannel, RESET_CONTROLLERS, TIMBRE};
use crate::Event;

/// The master channels of the lower and the upper zone.
const MASTERS: [u8; 2] = [0, 15];

/// The bend ranges that a configuration message sets (2.4).
const MASTER_BEND_SEMITONES: f32 = 2.0;
const MEMBER_BEND_SEMITONES: f32 = 48.0;

/// Follows the controllers of a MIDI stream, and says which MPE zone a channel is in.
///
/// ```
/// use descant_dsp::Event;
/// use descant_dsp::blocks::mpe::MidiChannels;
///
/// // Registered parameter 6 on the first channel declares a lower zone, here with nine member channels.
/// let mut channels = MidiChannels::default();
/// for (number, byte) in [(101, 0.0), (100, 6.0), (6, 9.0)] {
///     channels.handle(Event::Controller { channel: 0, number, value: byte / 127.0 });
/// }
/// assert_eq!(channels.master_of(9), Some(0));
/// assert_eq!(channels.master_of(10), None);
/// ```
#[derive(Clone, Debug, Default)]
pub struct MidiChannels {
    channels: [MidiChannel; 16],
    /// How many member channels each zone has. A zone with none is off.
    members: [u8; 2],
}

impl MidiChannels {
    /// Takes a controller, a bend or a channel's pressure, and ignores any other event.
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::ChannelPressure { channel, pressure } => self.get_mut(channel).press(pressure),
            Event::PitchBend { channel, bend } => self.get_mut(channel).bend(bend),
            Event::Controller { channel, number, value } => self.control(channel % 16, number, value),
            _ => {}
        }
    }

    /// The master channel, 0 or 15, of the zone that holds a channel. A master is in its own zone.
    pub fn master_of(&self, channel: u8) -> Option<u8> {
        let holds = |&(master, members): &(u8, u8)| members > 0 && master.abs_diff(channel % 16) <= members;
        MASTERS.into_iter().zip(self.members).find(holds).map(|(master, _)| master)
    }

    /// The channel whose pedals and controllers act on a channel's notes: its zone's master, or itself.
    pub(super) fn controlling(&self, channel: u8) -> u8 {
        self.master_of(channel).unwrap_or(channel % 16)
    }

    /// What a member channel adds to its master's expression. Any other channel adds nothing.
    pub(super) fn member_expression(&self, channel: u8) -> Expression {
        if self.is_member(channel) { self.get(channel).note_expression() } else { Expression::default() }
    }

    fn is_member(&self, channel: u8) -> bool {
        self.controlling(channel) != channel % 16
    }

    pub(super) fn get(&self, channel: u8) -> &MidiChannel {
        &self.channels[usize::from(channel % 16)]
    }

    fn get_mut(&mut self, channel: u8) -> &mut MidiChannel {
        &mut self.channels[usize::from(channel % 16)]
    }

    fn control(&mut self, channel: u8, number: u8, value: f32) {
        let (master, is_member) = (self.controlling(channel), self.is_member(channel));
        match self.get_mut(channel).enter_data(number, value) {
            Some(Entry::ZoneSize(members)) => self.configure(channel, members),
            // The members of a zone share one range (2.4).
            Some(Entry::BendRange(semitones)) if is_member => {
                self.for_members(master, |member| member.bend_range_semitones = semitones);
            }
            Some(Entry::BendRange(semitones)) => self.get_mut(channel).bend_range_semitones = semitones,
            // Every other controller belongs to the whole zone, and a member must ignore it (2.3.1).
            None if is_member && number != TIMBRE => {}
            None => {
                self.get_mut(channel).control(number, value);
                if number == RESET_CONTROLLERS {
                    self.for_members(channel, |member| member.control(number, value));
                }
            }
        }
    }

    /// The MPE Configuration Message (2.1). The newer zone takes any channels that both claim.
    fn configure(&mut self, master: u8, members: u8) {
        let Some(zone) = MASTERS.iter().position(|&channel| channel == master) else { return };
        let before = self.masters();
        self.members[zone] = members.min(15);
        if members > 0 {
            self.members[1 - zone] = self.members[1 - zone].min(14_u8.saturating_sub(members));
        }
        let after = self.masters();
        for ((channel, before), after) in self.channels.iter_mut().zip(before).zip(after) {
            if before != after {
                channel.reset();
            }
        }
        if members > 0 {
            self.get_mut(master).bend_range_semitones = MASTER_BEND_SEMITONES;
            self.for_members(master, |member| member.bend_range_semitones = MEMBER_BEND_SEMITONES);
        }
    }

    /// [`Self::master_of`] for every channel.
    pub(super) fn masters(&self) -> [Option<u8>; 16] {
        std::array::from_fn(|channel| self.master_of(channel as u8))
    }

    fn for_members(&mut self, master: u8, change: impl Fn(&mut MidiChannel)) {
        for channel in (0..16).filter(|&channel| channel != master) {
            if self.master_of(channel) == Some(master) {
                change(self.get_mut(channel));
            }
        }
    }
}
