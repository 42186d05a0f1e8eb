//! Preset files as people write them, and the folder that they are saved in.

use std::fs;
use std::path::Path;

use descant_controls::preset::{Cause, Origin, Overwrite, Preset, Store};
use descant_controls::{Controlled, Role, TextParam};
use descant_dsp::choir::{Choir, ChoirFx};
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::{Settings, Shifter};

const HEADING: &str = "format = 1\nplugin = \"shifter\"\n";

fn shifting_by(name: &str, hz: f32) -> Preset<Settings> {
    let mut settings = Settings::default();
    settings.shift_hz = hz;
    Preset::new(name, settings)
}

fn files_in(folder: &Path) -> Vec<String> {
    let files = fs::read_dir(folder).unwrap();
    files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect()
}

fn any_settings_read_back<P: Controlled>() {
    let (table, mut random) = (P::table(), fastrand::Rng::with_seed(6));
    for _ in 0..30 {
        let mut preset = Preset::new("Any", P::Settings::default());
        preset.description = "\"Quoted\",\non two lines \\ ♭".into();
        for (index, param) in table.params().iter().enumerate().filter(|(_, p)| p.role != Role::Bypass) {
            table.set(&mut preset.settings, index, param.value_at(random.f32()));
        }
        assert_eq!(Preset::parse(table, "Any", preset.to_toml(table).as_bytes()).unwrap(), preset);
    }
}

#[test]
fn any_settings_read_back_exactly() {
    any_settings_read_back::<Shifter>();
    any_settings_read_back::<Choir>();
    any_settings_read_back::<ChoirFx>();
    any_settings_read_back::<Harmonizer>();
}

#[test]
fn any_lyrics_read_back_exactly() {
    let awkward: Vec<char> =
        "\"\"\"\'\'\'\\\n\n\r\t\0\u{1a}\u{7f}\u{85}\u{a0}\u{feff} #=“’aé合🎵".chars().collect();
    let (mut preset, mut random) = (Preset::new("Any", Default::default()), fastrand::Rng::with_seed(7));
    let texts = (0..500).map(|n| (0..n % 12).map(|_| awkward[random.usize(..awkward.len())]).collect());
    for text in texts.chain(["\0".repeat(TextParam::MAX_BYTES)]) {
        preset.text = text;
        let file = preset.to_toml(Choir::table());
        assert_eq!(Preset::parse(Choir::table(), "Any", file.as_bytes()).unwrap(), preset);
    }
}

#[test]
fn lyrics_over_64_kib_are_refused_everywhere() {
    const REFUSAL: &str = "the text has 65537 bytes, and the limit is 65536 (64 KiB)";
    let (mut preset, root) = (Preset::new("Long", Default::default()), tempfile::tempdir().unwrap());
    preset.text = "é".repeat(TextParam::MAX_BYTES / 2) + "a";
    assert_eq!(Choir::prepare_text(&preset.text).unwrap_err().to_string(), REFUSAL);
    let saved = Store::in_folder(Choir::table(), root.path()).save(&preset, Overwrite::Yes);
    assert!(saved.unwrap_err().to_string().ends_with(REFUSAL) && files_in(root.path()).is_empty());
    let read = Preset::parse(Choir::table(), "Long", preset.to_toml(Choir::table()).as_bytes());
    assert!(read.unwrap_err().to_string().ends_with(REFUSAL));
}

#[test]
fn a_file_loads_the_same_however_it_was_saved_or_typed() {
    let plain = format!("{HEADING}shift = \"−250 Hz\"\nanti-fold = \"Off\"\n");
    let marked = format!("\u{feff}{plain}");
    let files: [Vec<u8>; 13] = [
        plain.clone().into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        plain.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        plain.replace('\n', "\r\n").into(),
        plain.replace('\n', "\r").into(),
        [HEADING.as_bytes(), b"# caf\xe9\nshift = \x93\x96250 Hz\x94\nanti-fold = 0"].concat(),
        plain.to_uppercase().into(),
        plain.replace(" \"", "\u{a0}“").replace('"', "”").into(),
        "Anti_Fold = false\nshift = -250\nplugin = 'Shifter'\nformat = '1'".into(),
        format!("{HEADING}shift = -2.5e2 # down\n\"Anti Fold\" = 0").into(),
    ];
    let mut wanted = shifting_by("Down", -250.0);
    wanted.settings.anti_fold = false;
    for file in files {
        assert_eq!(Preset::parse(Shifter::table(), "Down", &file).unwrap(), wanted, "{file:?}");
    }
}

#[test]
fn a_broken_file_is_refused_with_its_name_line_and_cause() {
    let after_heading = |rest: &[u8]| [HEADING.as_bytes(), rest].concat();
    let cases = [
        (Vec::new(), ": a preset needs the line `format = 1`"),
        ("format = 1".into(), ": a preset needs the line `plugin = \"shifter\"`"),
        ("wobble = 3\nformat = 2".into(), ", line 2: format 2 is not known"),
        ("format = 1\nplugin = 'choir'".into(), ", line 2: this preset is for \"choir\""),
        (after_heading(b"\nshift = '20k'"), ", line 4: shift = \"20k\": out of range"),
        (after_heading(b"shift = nan"), ", line 3: shift = \"NaN\": expected"),
        (after_heading(b"shift = '1,000'"), ", line 3: shift = \"1,000\": the comma"),
        (after_heading(b"shift = \"a\\nb\""), ", line 3: shift = \"a b\": expected"),
        (after_heading(b"shift = 250 Hz"), "should read like output = \"-3 dB\""),
        (after_heading(b"mix = 1\nshift = \"25"), ", line 4: "),
        (after_heading(b"shift = [1]"), ", line 3: shift takes one value"),
        (after_heading(b"shfit = 1"), ", line 3: \"shfit\" is not a parameter"),
        (after_heading(b"bypass = true"), ", line 3: \"bypass\" is not a parameter"),
        (after_heading(b"shift = 1\nSHIFT = 2"), ", line 4: \"SHIFT\" is set twice"),
        (after_heading(b"# caf\x8e"), ", line 3: this is not Unicode"),
        (after_heading(&[b'\n'; 1_000_000]), ": the file is over 1 MB"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Broken.toml");
    for (file, wanted) in cases {
        fs::write(&path, file).unwrap();
        let message = Preset::open(Shifter::table(), &path).unwrap_err().to_string();
        assert!(message.starts_with(path.to_str().unwrap()), "{message}");
        assert!(message.contains(wanted) && !message.contains('\n'), "{message}");
    }
}

#[test]
fn saving_replaces_a_preset_only_when_asked() {
    let root = tempfile::tempdir().unwrap();
    let store = Store::in_folder(Shifter::table(), root.path());
    store.save(&shifting_by("My Bell", 1.0), Overwrite::No).unwrap();
    let refused = store.save(&shifting_by(" my bell ", 2.0), Overwrite::No).unwrap_err();
    assert!(matches!(refused.cause, Cause::Exists));
    assert_eq!(store.load("My Bell").unwrap().settings.shift_hz, 1.0);
    store.save(&shifting_by("MY BELL", 3.0), Overwrite::Yes).unwrap();
    assert_eq!(store.load("my-bell").unwrap().settings.shift_hz, 3.0);
    assert_eq!(files_in(store.folder().unwrap()), ["My Bell.toml"]);
    assert!(matches!(store.load("My Gong").unwrap_err().cause, Cause::NotFound));
}

#[test]
fn a_name_is_never_a_path_on_any_system() {
    let root = tempfile::tempdir().unwrap();
    let store = Store::in_folder(Shifter::table(), root.path());
    let names = [
        ("../up", "%2E.%2Fup.toml"),
        ("..", "%2E..toml"),
        ("/AC/DC", "%2FAC%2FDC.toml"),
        (r"C:\why?", "C%3A%5Cwhy%3F.toml"),
        ("nul", "%6Eul.toml"),
        ("COM1.old", "%43OM1.old.toml"),
        ("Comb", "Comb.toml"),
        ("50% wet", "50% wet.toml"),
        ("%2F", "%252F.toml"),
        ("Chœur 合唱.toml", "Chœur 合唱.toml.toml"),
    ];
    for (name, file) in names {
        let entry = store.save(&shifting_by(name, 7.0), Overwrite::Yes).unwrap();
        assert_eq!(entry.origin, Origin::User(root.path().join("shifter").join(file)));
        assert!(store.list().contains(&entry));
        assert_eq!(store.load(name).unwrap(), shifting_by(name, 7.0));
    }
    for name in ["", "  ", "two\nlines", &"long".repeat(60)] {
        let refused = store.save(&shifting_by(name, 7.0), Overwrite::Yes).unwrap_err();
        assert!(matches!(refused.cause, Cause::BadName(_)), "{name}");
    }
    assert_eq!(files_in(root.path()), ["shifter"]);
    assert_eq!(files_in(store.folder().unwrap()).len(), names.len());
}

#[test]
fn a_save_that_fails_leaves_nothing_behind() {
    let root = tempfile::tempdir().unwrap();
    let store = Store::in_folder(Shifter::table(), root.path());
    fs::create_dir_all(store.folder().unwrap().join("Taken.toml")).unwrap();
    assert!(matches!(
        store.save(&shifting_by("Taken", 1.0), Overwrite::Yes).unwrap_err().cause,
        Cause::Io(_)
    ));
    assert_eq!(files_in(store.folder().unwrap()), ["Taken.toml"]);
}
