//! Presets that people have saved must go on loading. The files in `fixtures` are never regenerated: a new
//! format adds a folder. The comment after each value is the number that it must give.

use std::path::Path;

use descant_controls::Controlled;
use descant_controls::preset::Preset;
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;

fn loads_every_value<P: Controlled>() {
    let table = P::table();
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-1/{}.toml", table.id()));
    let mut wanted = P::Settings::default();
    for line in std::fs::read_to_string(&path).unwrap().lines() {
        if let Some(((id, _), (_, number))) = line.split_once(" = ").zip(line.rsplit_once(" # ")) {
            table.set(&mut wanted, table.find(id).unwrap(), number.parse().unwrap());
        }
    }
    assert_eq!(Preset::open(table, &path).unwrap().settings, wanted);
}

#[test]
fn a_preset_of_format_1_loads_every_value() {
    loads_every_value::<Shifter>();
    loads_every_value::<Choir>();
    loads_every_value::<ChoirFx>();
    loads_every_value::<Harmonizer>();
}
