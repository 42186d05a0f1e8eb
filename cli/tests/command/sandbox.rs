//! A folder to run the command in, with its own presets.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use descant_testkit::RATE;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_descant");
/// The flags that make an effect a copy.
pub const COPY: &str = "--mix 0 --no-tail --bits 32";

pub struct Sandbox(TempDir);

pub struct Outcome {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

pub struct Audio {
    pub spec: hound::WavSpec,
    pub channels: Vec<Vec<f32>>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with these channels in `in.wav`.
    pub fn with_input(channels: &[&[f32]]) -> Self {
        let sandbox = Self::new();
        sandbox.write_audio("in.wav", channels);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Everything in a folder, hidden or not, in order.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn write_audio(&self, name: &str, channels: &[&[f32]]) {
        let (count, sample_format) = (channels.len() as u16, hound::SampleFormat::Float);
        let spec =
            hound::WavSpec { channels: count, sample_rate: RATE as u32, bits_per_sample: 32, sample_format };
        self.write(name, []);
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        for frame in 0..channels[0].len() {
            channels.iter().for_each(|channel| writer.write_sample(channel[frame]).unwrap());
        }
        writer.finalize().unwrap();
    }

    pub fn audio(&self, name: &str) -> Audio {
        let mut reader = hound::WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let full_scale = (1_u64 << (spec.bits_per_sample - 1)) as f32;
        let samples: Vec<f32> = match spec.sample_format {
            hound::SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            hound::SampleFormat::Int => {
                reader.samples::<i32>().map(|word| word.unwrap() as f32 / full_scale).collect()
            }
        };
        let channel =
            |first: u16| samples[first.into()..].iter().step_by(spec.channels.into()).copied().collect();
        Audio { spec, channels: (0..spec.channels).map(channel).collect() }
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("DESCANT_PRESETS", self.path("presets"));
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        let output = self.command(PROGRAM).args(arguments.split_whitespace()).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { succeeded: output.status.success(), stdout, stderr }
    }

    /// Runs a command that must succeed, and gives its standard error.
    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert!(outcome.succeeded, "{arguments}: {}", outcome.stderr);
        outcome.stderr
    }

    /// Runs a command that must fail with one line that has these words, and must leave no file behind.
    #[track_caller]
    pub fn refuse(&self, arguments: &str, words: &str) {
        let before = self.files("");
        let Outcome { succeeded, stderr, .. } = self.run(arguments);
        assert!(!succeeded && stderr.lines().count() == 1 && stderr.contains(words), "{arguments}: {stderr}");
        assert_eq!(self.files(""), before, "{arguments}");
    }

    /// Adds an output to a command that must succeed with no message, and gives the output's channels.
    #[track_caller]
    pub fn render(&self, arguments: &str) -> Vec<Vec<f32>> {
        assert_eq!(self.succeed(&format!("{arguments} out.wav --force")), "", "{arguments}");
        self.audio("out.wav").channels
    }
}
