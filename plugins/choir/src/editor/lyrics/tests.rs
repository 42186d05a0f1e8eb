use descant_controls::TextParam;
use descant_dsp::{Event, Note, NoteFilter};
use descant_rig::Rig;
use descant_ui::KeyUse;
use descant_ui::egui::Key;

use crate::DescantChoir;

type Choir = Rig<DescantChoir>;

fn typed(text: &str) -> Choir {
    let mut rig = Choir::default();
    rig.allow_missing_glyphs();
    rig.click("Lyrics");
    rig.paste(text);
    rig
}

/// Sings a note, and returns what the editor says of its syllable.
fn sing(rig: &mut Choir) -> String {
    rig.wait(0.1);
    rig.send(Event::NoteOn(Note::on_key(57), 0.8));
    rig.wait(0.3);
    let shown = rig.value_shown("Syllable");
    rig.send(Event::NoteOff(NoteFilter::default()));
    shown
}

fn load_preset(rig: &mut Choir, name: &str) {
    ["Preset", name].into_iter().for_each(|name| rig.click(name));
    rig.pause();
}

#[test]
fn typed_words_are_sung_and_the_sung_syllable_is_shown() {
    let mut rig = typed("see");
    assert_eq!(rig.key_use(), KeyUse::Everything);
    rig.key(Key::Enter);
    rig.type_text("blue moon", Key::Escape);
    assert_eq!((rig.text().as_str(), rig.key_use()), ("see\nblue moon", KeyUse::Nothing));
    assert_eq!(rig.value_shown("Syllable"), "3 syllables");
    assert_eq!([sing(&mut rig), sing(&mut rig)], ["1 of 3: [s iy]", "2 of 3: [b l uw]"]);
}

#[test]
fn the_vowel_map_follows_the_words() {
    let mut rig = typed("see blue");
    assert!(rig.is_dimmed("Vowel") && !rig.is_dimmed("Formant"));
    for vowel in ["I", "U"] {
        sing(&mut rig);
        assert_eq!(rig.value_shown("Sung vowel"), vowel);
    }
    rig.load_text("");
    assert!(!rig.is_dimmed("Vowel"));
}

#[test]
fn a_click_on_a_lines_number_starts_it_and_starts_it_again() {
    let mut rig = typed("see\r\n\r\nblue moon\u{2028}far");
    assert_eq!(rig.text(), "see\n\nblue moon\nfar");
    for gestures in [vec!["line"], vec![]] {
        rig.click("Start at line 2");
        assert_eq!((rig.value("line").as_str(), rig.take_gestures()), ("2", gestures));
        assert_eq!(sing(&mut rig), "2 of 4: [b l uw]");
    }
}

#[test]
fn the_view_scrolls_to_the_line() {
    let mut rig = Choir::default();
    rig.load_text(&"é ★ la\r".repeat(200));
    assert!(!rig.shows_text("Start at line 100"));
    rig.automate(&[("line", "100")]);
    rig.wait(0.6);
    assert!(rig.shows_text("Start at line 100") && !rig.shows_text("Start at line 50"));
}

#[test]
fn what_cannot_be_sung_is_counted_and_kept() {
    let rig = typed("snow ☃ 雪雪 falls");
    assert_eq!(
        [rig.value_shown("Skipped"), rig.value_shown("Syllable")],
        ["3 characters skipped", "2 syllables"]
    );
    assert_eq!(rig.text(), "snow ☃ 雪雪 falls");
}

#[test]
fn text_past_the_limit_is_refused_and_the_old_words_stay() {
    let mut rig = typed("la");
    for length in [TextParam::MAX_BYTES + 1, TextParam::MAX_BYTES - 1] {
        rig.click("Lyrics");
        assert!(!rig.shows_text("The lyrics are unchanged"));
        rig.paste(&"do re mi\n".repeat(8000)[..length]);
        assert!(rig.shows_text("The lyrics are unchanged: the text has 65537 bytes, and the limit is 65536"));
        assert_eq!([rig.text(), rig.value_shown("Lyrics")], ["la", "la"]);
    }
}

#[test]
fn browsing_presets_does_not_lose_typed_words() {
    let mut rig = typed("amen");
    rig.click("Save preset");
    rig.type_text("Aaa", Key::Enter);
    rig.load_text("my own");
    assert_eq!(rig.value_shown("Preset"), "Aaa (changed)");
    load_preset(&mut rig, "Barbershop");
    assert_eq!(rig.text(), "my own");
    load_preset(&mut rig, "Default");
    rig.click("Previous preset");
    assert_eq!([rig.value_shown("Preset"), rig.text()], ["Aaa", "amen"]);
    load_preset(&mut rig, "Barbershop");
    assert_eq!(rig.text(), "my own");
}

#[test]
fn a_and_b_each_keep_their_words() {
    let mut rig = typed("one");
    rig.click("Compare: side B");
    rig.load_text("two");
    for (side, text) in [("A", "one"), ("B", "two")] {
        rig.click(&format!("Compare: side {side}"));
        assert_eq!(rig.text(), text);
    }
}
