//! The commands and their options. Each parameter's flag comes from [`flags`].

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;
use descant_controls::Controlled;
use descant_dsp::SAMPLE_RATES;
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;

use super::{flags, presets};
use crate::output::{Depth, Format};

const EXAMPLES: &str = "Examples:
  descant sing choir.wav
  descant shift in.wav out.wav --shift 250Hz
  descant harmonize in.wav out.flac --harmony scale --key D --voice-1-degree +3rd
  descant choir takes --out-dir doubled --ensemble 80 --stereo";

pub fn command() -> Command {
    Command::new("descant")
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .subcommands([shift(), choir(), harmonize(), sing(), list_presets(), completions()])
}

/// An option's value, or its default. There is none if the command has no such option.
pub fn given<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, id: &str) -> Option<T> {
    matches.try_get_one(id).ok()?.cloned()
}

pub fn is_typed(matches: &ArgMatches, id: &str) -> bool {
    matches.try_contains_id(id).is_ok() && matches.value_source(id) == Some(ValueSource::CommandLine)
}

fn shift() -> Command {
    let tempo = |text: &str| {
        text.parse()
            .ok()
            .filter(|bpm: &f64| (40.0..=999.0).contains(bpm))
            .ok_or("expected 40 to 999 beats a minute")
    };
    effect::<Shifter>("shift", "Adds a number of hertz to every frequency").arg(
        option("tempo", "BPM", "The tempo for LFO Sync and Delay Sync")
            .value_parser(tempo)
            .default_value("120"),
    )
}

fn choir() -> Command {
    effect::<ChoirFx>("choir", "Makes one singer into many")
}

fn harmonize() -> Command {
    effect::<Harmonizer>("harmonize", "Adds up to four voices at other pitches").alias("harmonise").arg(file(
        "midi",
        "FILE",
        "Chords for the voices to follow. It chooses --harmony midi",
    ))
}

fn sing() -> Command {
    let rates = value_parser!(u32).range(*SAMPLE_RATES.start() as i64..=*SAMPLE_RATES.end() as i64);
    processor::<Choir>("sing", "Sings a MIDI file, or a short phrase of its own")
        .arg(
            Arg::new("OUT")
                .required(true)
                .value_parser(value_parser!(PathBuf))
                .help("A .wav or .flac file to write"),
        )
        .arg(file("midi", "FILE", "What to sing. Channel 10 is drums, and is left out"))
        .arg(option("rate", "HZ", "The sample rate").value_parser(rates).default_value("48000"))
}

fn list_presets() -> Command {
    Command::new("presets")
        .about("Lists the presets, or prints one")
        .arg(Arg::new("COMMAND").value_parser(presets::COMMANDS).help("Only this command's"))
        .arg(
            Arg::new("PRESET")
                .value_parser(value_parser!(PathBuf))
                .help("A name or a file to print, with every value"),
        )
}

fn completions() -> Command {
    Command::new("completions")
        .about("Prints a script that lets a shell complete these commands")
        .arg(Arg::new("SHELL").required(true).value_parser(value_parser!(Shell)))
}

fn effect<P: Controlled>(name: &'static str, about: &'static str) -> Command {
    let files = Arg::new("FILES")
        .required(true)
        .num_args(1..)
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf));
    let formats = PossibleValuesParser::new(["wav", "flac"])
        .map(|name| if name.eq_ignore_ascii_case("wav") { Format::Wav } else { Format::Flac });
    processor::<P>(name, about)
        .override_usage(format!(
            "descant {name} [OPTIONS] IN OUT\n       descant {name} [OPTIONS] IN... --out-dir FOLDER"
        ))
        .arg(files.help(
            "IN is WAV, AIFF, FLAC, MP3 or Ogg Vorbis, or a folder with --out-dir. OUT is .wav or .flac",
        ))
        .arg(switch("stereo", "Widens a mono input to stereo"))
        .arg(
            file("out-dir", "FOLDER", "Takes every file as an input, and writes here")
                .value_hint(ValueHint::DirPath),
        )
        .arg(
            option(
                "format",
                "FORMAT",
                "What --out-dir gets. Without this, FLAC stays FLAC and the rest becomes WAV",
            )
            .value_parser(formats)
            .ignore_case(true)
            .requires("out-dir"),
        )
}

fn processor<P: Controlled>(name: &'static str, about: &'static str) -> Command {
    let depths = PossibleValuesParser::new(["16", "24", "32"]).map(|bits| match bits.as_str() {
        "16" => Depth::Dithered16,
        "24" => Depth::Rounded24,
        _ => Depth::Float32,
    });
    Command::new(name)
        .about(about)
        .arg_required_else_help(true)
        .arg(file("preset", "NAME|FILE", "Settings to start from. Flags override them"))
        .arg(
            option("bits", "BITS", "16 is dithered, and 32 is float")
                .value_parser(depths)
                .default_value("24"),
        )
        .arg(switch("no-tail", "Stops where the input does, and lets nothing ring out"))
        .arg(file("plot", "FILE.png", "Draws the spectrograms before and after"))
        .arg(switch("force", "Replaces files that exist").short('f'))
        .args(P::table().params().iter().map(flags::flag))
}

fn option(id: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(id).long(id).value_name(value).help(help)
}

fn file(id: &'static str, value: &'static str, help: &'static str) -> Arg {
    option(id, value, help).value_parser(value_parser!(PathBuf))
}

fn switch(id: &'static str, help: &'static str) -> Arg {
    Arg::new(id).long(id).action(ArgAction::SetTrue).help(help)
}
