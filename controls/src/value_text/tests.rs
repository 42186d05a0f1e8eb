use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;

use crate::{Controlled, Param, ParseError};

fn every_param() -> impl Iterator<Item = &'static Param> {
    [
        Shifter::table().params(),
        Choir::table().params(),
        ChoirFx::table().params(),
        Harmonizer::table().params(),
    ]
    .into_iter()
    .flatten()
}

fn param(id: &str) -> &'static Param {
    every_param().find(|param| param.id == id).unwrap()
}

#[test]
fn typed_values_are_parsed() {
    let cases: &[(&str, &[&str], &str)] = &[
        ("shift", &["1000", "1000Hz", "1 kHz", "1k", "1K", " +1 000 hz ", "1,0k", "1\u{a0}KHZ"], "+1 kHz"),
        ("shift", &["−3", "-3", "- 3 Hz", "-3."], "-3 Hz"),
        ("shift", &["0,5", ".5", "0,500", "+0.5"], "+0.5 Hz"),
        ("shift", &["0", "-0"], "0 Hz"),
        ("delay", &["1500", "1.5 s", "1500MS"], "1.5 s"),
        ("mix", &["40", "40%", "40 %"], "40 %"),
        ("output", &["-6dB", "−6 db"], "-6 dB"),
        ("voice-1-pitch", &["12", "+1 oct", "1200 ct"], "+12 st"),
        ("voice-1-pan", &["L 50", "l50", "50L", "-50", "left 50%"], "L 50"),
        ("voice-1-pan", &["c", "0", "Centre", "R 0"], "C"),
        ("vowel", &["A-E 40 %", "a-e40", "E - A 60%"], "A-E 40 %"),
        ("vowel", &["u", "O-U 100"], "U"),
        ("bypass", &["ON", "true", "1"], "On"),
        ("voice-1-degree", &["+3rd", "3RD", "+3"], "+3rd"),
        ("voice-1-degree", &["−1 oct", "-1oct", "-8"], "-1 oct"),
        ("key", &["c#", "D♭", "Db"], "C#"),
        ("scale", &["harmonic-minor", "Harmonic_Minor"], "Harmonic Minor"),
        ("oversampling", &["4X", "4", "4×"], "4x"),
        ("singers", &["8", "8.0"], "8"),
    ];
    for (id, typed, shown) in cases {
        for text in *typed {
            assert_eq!(
                param(id).parse(text).map(|value| param(id).text(value)).as_deref(),
                Ok(*shown),
                "{text}"
            );
        }
    }
}

#[test]
fn invalid_values_are_refused() {
    for text in ["", "NaN", "inf", "-", ".", "Hz", "1 2", "1.2.3", "5 ms", "--5", "1e400", "0x10"] {
        assert!(matches!(param("shift").parse(text), Err(ParseError::Unreadable { .. })), "{text}");
    }
    for (id, text) in [("vowel", "A-I 40"), ("vowel", "A-E 140"), ("voice-1-pan", "L -5"), ("singers", "2.5")]
    {
        assert!(matches!(param(id).parse(text), Err(ParseError::Unreadable { .. })), "{text}");
    }
    assert_eq!(param("shift").parse("1,000"), Err(ParseError::AmbiguousComma));
    assert!(matches!(param("shift").parse("-11k"), Err(ParseError::OutOfRange { nearest: -10_000.0, .. })));
}

#[test]
fn every_value_round_trips_through_text() {
    let mut random = fastrand::Rng::with_seed(1);
    for param in every_param() {
        for position in [0.0, 0.5, 1.0].into_iter().chain((0..200).map(|_| random.f32())) {
            let value = param.value_at(position);
            assert_eq!(param.parse(&param.exact_text(value)), Ok(value), "{}", param.id);
            assert_eq!(param.text(param.parse(&param.text(value)).unwrap()), param.text(value));
            assert_eq!(param.text(param.value_at(param.position_of(value))), param.text(value));
        }
    }
}
