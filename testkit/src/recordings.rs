//! Real recordings, from the folder that `DESCANT_TEST_DATA` names. They are not part of the project.

use std::path::PathBuf;

/// A decoded file.
pub struct Recording {
    /// Each channel's samples, within ±1.
    pub channels: Vec<Vec<f32>>,
    /// In Hz.
    pub rate: f32,
}

fn path_of(file: &str) -> Option<PathBuf> {
    std::env::var_os("DESCANT_TEST_DATA").map(|folder| PathBuf::from(folder).join("audio").join(file))
}

/// Reads `audio/NAME.flac`. With no folder named, says that the test is skipped and gives `None`.
pub fn audio(name: &str) -> Option<Recording> {
    let Some(path) = path_of(&format!("{name}.flac")) else {
        eprintln!("skipped: set DESCANT_TEST_DATA to the folder that holds audio/{name}.flac");
        return None;
    };
    let mut file = claxon::FlacReader::open(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let info = file.streaminfo();
    let mut channels = vec![vec![]; info.channels as usize];
    for (index, sample) in file.samples().enumerate() {
        let sample = sample.unwrap_or_else(|error| panic!("{path:?}: {error}"));
        channels[index % info.channels as usize]
            .push(sample as f32 / (1 << (info.bits_per_sample - 1)) as f32);
    }
    Some(Recording { channels, rate: info.sample_rate as f32 })
}

/// The rows of numbers under the heading of `audio/NAME.csv`, for a test that [`audio`] has not skipped.
pub fn table(name: &str) -> Vec<Vec<f32>> {
    let path = path_of(&format!("{name}.csv")).expect("DESCANT_TEST_DATA is set");
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let number = |cell: &str| cell.parse().unwrap_or_else(|error| panic!("{path:?}: {cell:?}: {error}"));
    text.lines().skip(1).map(|line| line.split(',').map(number).collect()).collect()
}
