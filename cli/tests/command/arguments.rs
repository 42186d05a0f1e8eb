//! Flags, help, presets and completions.

use descant_controls::{Controlled, Param};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use descant_testkit::RATE;
use descant_testkit::measure::Spectrum;
use descant_testkit::signals::sine;

use crate::sandbox::Sandbox;

const UP: &str = "format = 1\nplugin = 'shifter'\ndescription = 'Rises.'\nshift = '300 Hz'\nmix = 100\n";

fn commands() -> [(&'static str, &'static [Param]); 4] {
    [
        ("shift", Shifter::table().params()),
        ("choir", ChoirFx::table().params()),
        ("harmonize", Harmonizer::table().params()),
        ("sing", Choir::table().params()),
    ]
}

fn with_tone() -> Sandbox {
    Sandbox::with_input(&[&sine(1000.0, 0.5, RATE)])
}

#[track_caller]
fn shifted_hz(sandbox: &Sandbox, flags: &str) -> f32 {
    Spectrum::of(&sandbox.render(&format!("shift in.wav --no-tail {flags}"))[0], RATE).strongest_hz().round()
}

#[test]
fn help_gives_every_parameter_with_its_range_and_default() {
    for (command, params) in commands() {
        let help = Sandbox::new().run(&format!("{command} --help")).stdout;
        let help = help.split_whitespace().collect::<Vec<_>>().join(" ");
        for param in params {
            let (_, entry) = help.split_once(&format!("--{} <", param.id)).unwrap();
            let wanted =
                format!("> {} [{}] [default: {}]", param.help, param.range_text(), param.text(param.default));
            assert!(entry[entry.find('>').unwrap()..].starts_with(&wanted), "{}", param.id);
        }
    }
}

#[test]
fn values_are_typed_as_in_the_plugins() {
    let sandbox = with_tone();
    for (flags, hz) in
        [("--shift -40", 960.0), ("--shift=−0,5kHz", 500.0), ("--shift 1 --shift 250Hz", 1250.0)]
    {
        assert_eq!(shifted_hz(&sandbox, &format!("{flags} --mix 100%")), hz);
    }
    sandbox.render("harmonize in.wav --harmony SCALE --key Eb --scale harmonic-minor --voice-1-degree -3rd");
    let stderr = sandbox.run("shift in.wav new.wav --shift 11k").stderr;
    assert!(stderr.contains("--shift") && stderr.contains("expected -10 kHz to +10 kHz"), "{stderr}");
}

#[test]
fn a_switch_needs_no_value() {
    let sandbox = with_tone();
    for (flags, hz) in [
        ("--bypass", 1000.0),
        ("--bypass --stereo", 1000.0),
        ("--bypass on", 1000.0),
        ("--bypass off", 1100.0),
    ] {
        assert_eq!(shifted_hz(&sandbox, &format!("--shift 100 --mix 100 {flags}")), hz, "{flags}");
    }
}

#[test]
fn a_flag_that_can_have_no_effect_gets_a_warning() {
    let sandbox = with_tone();
    let stderr = sandbox.succeed("harmonize in.wav a.wav --key D --voice-1-pitch 3");
    assert_eq!(stderr, "warning: --key has no effect: it needs Harmony at Scale\n");
    assert!(sandbox.succeed("shift in.wav b.wav --tempo 90").contains("--tempo has no effect"));
}

#[test]
fn a_preset_loads_first_and_flags_override_it() {
    let sandbox = with_tone();
    sandbox.write("file.toml", UP);
    sandbox.write("presets/shifter/My Rise.toml", UP);
    assert_eq!(shifted_hz(&sandbox, "--preset file.toml"), 1300.0);
    assert_eq!(shifted_hz(&sandbox, "--preset my-rise"), 1300.0);
    assert_eq!(shifted_hz(&sandbox, "--shift 70 --preset my-rise"), 1070.0);
    sandbox.refuse("shift in.wav new.wav --preset my-fall", "my-fall: there is no preset of this name");
    sandbox.refuse(
        "choir in.wav new.wav --preset file.toml",
        "file.toml, line 2: this preset is for \"shifter\"",
    );
}

#[test]
fn presets_are_listed_and_one_can_be_printed_and_used() {
    let sandbox = with_tone();
    sandbox.write("presets/shifter/My Rise.toml", UP);
    sandbox.write("presets/choir/Broken.toml", "format = 1");
    let list = sandbox.run("presets").stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(list.contains("* My Rise Rises.") && list.contains("* Broken broken:"), "{list}");
    assert!(!sandbox.run("presets sing").stdout.contains("My Rise"));
    sandbox.write("copy.toml", sandbox.run("presets shift my-rise").stdout);
    assert_eq!(shifted_hz(&sandbox, "--preset copy.toml"), 1300.0);
}

#[test]
fn completions_list_the_flags_and_their_choices() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&format!("completions {shell}")).stdout;
        assert!(script.contains("voice-4-degree") && script.contains("harmonic-minor"), "{shell}");
    }
}
