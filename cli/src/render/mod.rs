//! One job, from its input to its output, a block at a time.

mod player;
mod rack;
mod silence;
mod tail;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use descant_controls::Controlled;

use self::player::Player;
use self::silence::Silence;
use self::tail::Ending;
use crate::console::{self, Progress};
use crate::input::{self, Input, Layout};
use crate::interrupt;
use crate::midi::Song;
use crate::output::{Depth, Format, Output, Staged};
use crate::plot::Plot;

/// What is done to every file.
pub struct Recipe<S> {
    pub settings: S,
    pub song: Option<Song>,
    pub tempo_bpm: Option<f64>,
    pub widens_mono: bool,
    pub has_tail: bool,
    pub depth: Depth,
    pub may_replace: bool,
}

pub struct Job {
    pub origin: Origin,
    pub output: PathBuf,
    pub format: Format,
    pub plot: Option<PathBuf>,
}

pub enum Origin {
    File(PathBuf),
    /// An instrument has no input. It plays for as long as the song, at this rate.
    Song {
        rate: u32,
    },
}

impl Job {
    /// The file that a message about the whole job names.
    pub fn subject(&self) -> &Path {
        self.input().unwrap_or(&self.output)
    }

    pub fn input(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }
}

/// Makes an error start with a file's name.
pub fn named(path: &Path) -> impl Fn() -> String {
    move || path.display().to_string()
}

pub fn render<P: Controlled>(recipe: &Recipe<P::Settings>, job: &Job) -> Result<()> {
    let (subject, mut progress) = (named(job.subject()), Progress::default());
    let mut input: Box<dyn Input> = match job.origin {
        Origin::File(ref path) => input::open(path).with_context(&subject)?,
        Origin::Song { rate } => {
            Box::new(Silence::new(rate, recipe.song.as_ref().map_or(0.0, |song| song.seconds)))
        }
    };
    let mut block = Vec::new();
    input.read(&mut block).with_context(&subject)?;
    ensure!(!block.is_empty(), "{}: the file has no samples", subject());

    let mut player = Player::<P>::new(recipe, input.layout());
    let mut sink = Sink::new(recipe, job, input.layout(), player.layout())?;
    while !block.is_empty() {
        sink.plot.iter_mut().for_each(|plot| plot.add_input(&block));
        sink.write(player.play(&block))?;
        input.read(&mut block).with_context(&subject)?;
        progress.reach(input.progress());
    }
    sink.write(player.catch_up())?;
    let ending =
        if recipe.has_tail { tail::ring_out(&mut player, |block| sink.write(block))? } else { Ending::Whole };
    let (peak, seconds) = sink.finish()?;

    let output = job.output.display();
    console::chat(format!("{output}: {seconds:.1} s, peak {:+.1} dBFS", 20.0 * peak.log10()));
    if let Some(warning) = input.warning() {
        console::warning(format!("{}: {warning}", subject()));
    }
    if ending == Ending::Faded {
        console::note(format!("{output}: the tail was faded out after {} s", tail::LONGEST_SECONDS));
    }
    if peak > 1.0 {
        console::warning(format!("{output}: {}", clipping::<P>(recipe, peak)));
    }
    Ok(())
}

/// Where a job's sound goes.
struct Sink<'a> {
    job: &'a Job,
    output: Output,
    plot: Option<Plot>,
    layout: Layout,
    samples: u64,
}

impl<'a> Sink<'a> {
    fn new<S>(recipe: &Recipe<S>, job: &'a Job, before: Layout, layout: Layout) -> Result<Self> {
        let stage = |path: &Path| Staged::new(path, recipe.may_replace).with_context(named(path));
        let output = Output::new(stage(&job.output)?, job.format, layout, recipe.depth)
            .with_context(named(&job.output))?;
        let plot_file = job.plot.as_deref().map(stage).transpose()?;
        let plot = plot_file
            .map(|file| Plot::new(file, job.input().map(|path| (path, before)), (&job.output, layout)));
        Ok(Self { job, output, plot, layout, samples: 0 })
    }

    fn write(&mut self, block: &[f32]) -> Result<()> {
        ensure!(!interrupt::has_come(), "interrupted");
        self.samples += block.len() as u64;
        self.plot.iter_mut().for_each(|plot| plot.add_output(block));
        self.output.write(block).with_context(named(&self.job.output))
    }

    /// Gives the peak, and the length in seconds.
    fn finish(self) -> Result<(f32, f64)> {
        let peak = self.output.peak();
        self.output.finish().with_context(named(&self.job.output))?;
        if let Some((plot, path)) = self.plot.zip(self.job.plot.as_deref()) {
            plot.finish().with_context(named(path))?;
        }
        Ok((peak, self.samples as f64 / self.layout.channels as f64 / f64::from(self.layout.rate)))
    }
}

/// Says how far over full scale a file goes, and which Output would keep it under.
fn clipping<P: Controlled>(recipe: &Recipe<P::Settings>, peak: f32) -> String {
    /// Keeps the advice safe from rounding and dither.
    const MARGIN_DB: f32 = 0.01;
    let over_db = 20.0 * peak.log10();
    let verb = if recipe.depth == Depth::Float32 { "will clip when it is played" } else { "is clipped" };
    let fact = format!("it peaks at {over_db:+.2} dBFS and {verb}");
    let table = P::table();
    let is_bypassed = table.find("bypass").is_some_and(|bypass| table.get(&recipe.settings, bypass) > 0.5);
    let advice = table.find("output").filter(|_| !is_bypassed).and_then(|output| {
        let safe_db = ((table.get(&recipe.settings, output) - over_db - MARGIN_DB) * 10.0).floor() / 10.0;
        (safe_db >= table.params()[output].bounds().0).then_some(safe_db)
    });
    advice.map_or(fact.clone(), |safe_db| format!("{fact}; --output {safe_db:.1} would avoid it"))
}
