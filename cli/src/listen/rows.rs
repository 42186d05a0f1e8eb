//! The lines of `--pitch`, `--chords` and `--key`.

use descant_dsp::harmonizer::Readout;

use super::{Report, Subject, names};

/// A person is shown the pitch this often.
const TABLE_STEP_SECONDS: f64 = 0.1;

pub struct Rows {
    report: Report,
    /// What has not been printed yet.
    text: String,
    last_value: String,
    next_seconds: f64,
}

impl Rows {
    pub fn new(report: Report) -> Self {
        let header = match report {
            Report::Summary => "",
            Report::Csv(Subject::Pitch) => "seconds,hz\n",
            Report::Csv(Subject::Chords) => "seconds,chord\n",
            Report::Csv(Subject::Key) => "seconds,key\n",
            Report::Table(Subject::Pitch) => " Seconds  Note  Cents       Hz\n",
            Report::Table(Subject::Chords) => " Seconds  Chord\n",
            Report::Table(Subject::Key) => " Seconds  Key\n",
        };
        Self { report, text: header.into(), last_value: String::new(), next_seconds: TABLE_STEP_SECONDS }
    }

    pub fn add(&mut self, seconds: f64, readout: &Readout) {
        let value = match self.report {
            Report::Summary => None,
            Report::Csv(Subject::Pitch) => {
                Some(readout.sung_key.map_or("0".into(), |key| format!("{:.2}", names::hz(key))))
            }
            Report::Table(Subject::Pitch) if seconds < self.next_seconds => None,
            Report::Table(Subject::Pitch) => {
                self.next_seconds += TABLE_STEP_SECONDS;
                self.if_changed(
                    readout.sung_key.map_or("none".into(), pitch_columns),
                    readout.sung_key.is_some(),
                )
            }
            Report::Csv(Subject::Chords) => {
                self.if_changed(readout.chord.map_or("N".into(), names::harte_chord), false)
            }
            Report::Table(Subject::Chords) => {
                self.if_changed(readout.chord.map_or("none".into(), names::chord), false)
            }
            Report::Csv(Subject::Key) | Report::Table(Subject::Key) => {
                readout.key.and_then(|key| self.if_changed(names::key(key), false))
            }
        };
        self.text += &match (value, self.report) {
            (None, _) => return,
            (Some(value), Report::Csv(_)) => format!("{seconds:.4},{value}\n"),
            (Some(value), _) => format!("{seconds:8.2}  {value}\n"),
        };
    }

    /// The lines since the last call.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    fn if_changed(&mut self, value: String, may_repeat: bool) -> Option<String> {
        (may_repeat || value != self.last_value).then(|| {
            self.last_value.clone_from(&value);
            value
        })
    }
}

fn pitch_columns(key: f32) -> String {
    let cents = (100.0 * (key - key.round())).round() as i32;
    format!("{:4}  {cents:+5}  {:7.1}", names::note(key.round() as i32), names::hz(key))
}
