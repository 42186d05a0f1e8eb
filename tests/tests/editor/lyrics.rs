//! Typing and pasting into the Choir's lyrics.

use crate::display::xdotool;
use crate::session::{Gui, Session};

in_both_formats!(typed_and_pasted_words_are_saved_and_stay_from_the_host);

fn wait_for_words<G: Gui>(session: &mut Session<G>, words: &str) {
    let field = format!(r#""lyrics":"{words}""#);
    session.run_until(&field, |session| String::from_utf8_lossy(&session.gui.save()).contains(&field));
}

fn typed_and_pasted_words_are_saved_and_stay_from_the_host<G: Gui>() {
    let mut session = Session::<G>::new("choir", None);
    let size = session.open(None);
    session.assert_filled(size);
    // The press draws the text cursor.
    session.press_and_wait(54.0, 98.0);
    session.display.button(false);
    xdotool(&["type", "Sing we, now_"]);
    xdotool(&["key", "Return"]);
    wait_for_words(&mut session, r"Sing we, now_\n");
    session.run_until("the project was marked as changed", |session| session.log.get().dirtied_on.is_some());
    assert_eq!(session.log.get().dirtied_on, Some(std::thread::current().id()));

    xdotool(&["key", "ctrl+a", "ctrl+x"]);
    session.run_until("the words were cut", |session| {
        !String::from_utf8_lossy(&session.gui.save()).contains("Sing")
    });
    // The clipboard is set after the frame that cuts, and this frame comes later.
    xdotool(&["type", "O "]);
    wait_for_words(&mut session, "O ");
    xdotool(&["key", "ctrl+v"]);
    wait_for_words(&mut session, r"O Sing we, now_\n");
    assert_eq!(session.display.take_host_keys(), [0_u8; 0]);
    session.display.screenshot("lyrics");
}
