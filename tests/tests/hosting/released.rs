//! What has been released, and so must go on working. The files in `fixtures` are never regenerated:
//! a new parameter adds a line to the snapshot, and a new format adds a folder.

use std::path::Path;

use descant_controls::{Controlled, Kind, Param};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use descant_tests::host::{Clap, Format, ParamInfo, Rig, Vst3};
use descant_tests::script::{settings, typed};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)).unwrap()
}

pub fn a_state_of_format_1_opens_whole<P: Controlled, F: Format>() {
    let [state, meaning] =
        ["json", "txt"].map(|kind| fixture(&format!("format-1/{}.{kind}", P::table().id())));
    let values: Vec<(&str, &str)> = meaning.lines().map(|line| line.split_once(" = ").unwrap()).collect();
    let mut rig = Rig::<P, F>::new(settings::<P>(9));
    assert!(rig.plugin.load(&F::frame(state.as_bytes())));
    assert_eq!(Some(rig.settings()), typed::<P>(P::Settings::default(), &values));
}

fn describe(param: &Param) -> String {
    let values = match &param.kind {
        Kind::Continuous(range) => {
            format!("{} to {} {:?} {:?}", range.min, range.max, range.unit, range.curve)
        }
        _ => param.range_text(),
    };
    format!("{} | {} | {:?} | {values}", param.id, param.name, param.role)
}

/// A line for the plugin, and one for each parameter with its place and the number that hosts know it by.
fn snapshot<P: Controlled>() -> Vec<String> {
    let id = P::table().id();
    let (mut clap, mut vst3) = (Clap::open(id), Vst3::open(id));
    // Only CLAP's stepped defaults are exact.
    let [in_clap, in_vst3] = [clap.params(), vst3.params()].map(|params| {
        params
            .into_iter()
            .map(|info| ParamInfo { default: f64::from(info.default as f32), ..info })
            .collect::<Vec<_>>()
    });
    assert_eq!(in_clap, in_vst3);
    // Windows stores a class ID's first eight bytes in another order.
    let mut lines = vec![format!("{id} | CLAP {}", clap.id), format!("{id} | VST3 ends {}", &vst3.id[8..])];
    for (index, (info, param)) in clap.params().iter().zip(P::table().params()).enumerate() {
        lines.push(format!("{id} | {index} | {} | {}", info.id, describe(param)));
    }
    lines
}

#[test]
fn every_id_range_curve_and_list_is_as_released() {
    let now = [snapshot::<Shifter>(), snapshot::<Choir>(), snapshot::<ChoirFx>(), snapshot::<Harmonizer>()]
        .concat();
    let released = fixture("parameters.txt");
    for line in released.lines() {
        assert!(now.iter().any(|other| other == line), "this was released, and has changed: {line}");
    }
    for line in now {
        assert!(released.lines().any(|other| other == line), "add this to fixtures/parameters.txt: {line}");
    }
}
