//! Which notes are drums: those on channel 10, unless an MPE zone has taken it (MPE 1.0, section 2.1).

use descant_dsp::Event;

/// Channel 10, as musicians count.
const DRUMS: u8 = 9;
/// The first channels of the lower and the upper zone.
const MASTERS: [u8; 2] = [0, 15];
const DATA_ENTRY: u8 = 6;
const ZONE_PARAMETER: [u8; 2] = [0, 6];
const NO_PARAMETER: [u8; 2] = [127, 127];

pub struct Drums {
    /// The registered parameter that each zone's master channel has chosen.
    parameters: [[u8; 2]; 2],
    /// The number of member channels in each zone.
    members: [u8; 2],
}

impl Drums {
    pub fn new() -> Self {
        Self { parameters: [NO_PARAMETER; 2], members: [0; 2] }
    }

    /// Takes every event in order, and says whether it starts a drum's note.
    pub fn includes(&mut self, event: Event) -> bool {
        match event {
            Event::NoteOn(note, _) => {
                return note.channel == DRUMS
                    && (0..2).all(|zone| self.members[zone] < MASTERS[zone].abs_diff(DRUMS));
            }
            Event::Controller { channel, number, value } if MASTERS.contains(&channel) => {
                self.control(usize::from(channel != 0), number, (value * 127.0).round() as u8);
            }
            _ => {}
        }
        false
    }

    fn control(&mut self, zone: usize, number: u8, value: u8) {
        let parameter = &mut self.parameters[zone];
        match number {
            101 => parameter[0] = value,
            100 => parameter[1] = value,
            // An unregistered parameter, or Reset All Controllers.
            98 | 99 | 121 => *parameter = NO_PARAMETER,
            DATA_ENTRY if *parameter == ZONE_PARAMETER => {
                self.members[zone] = value.min(15);
                // The new zone takes its channels from the other.
                if value > 0 {
                    self.members[1 - zone] = self.members[1 - zone].min(14_u8.saturating_sub(value));
                }
            }
            _ => {}
        }
    }
}
