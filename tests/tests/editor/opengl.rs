//! An editor that cannot draw leaves the host running, and the plugin usable.

use descant_tests::assert_passes_alone;

use crate::session::{Gui, Session};

in_both_formats!(an_old_driver);
#[cfg(target_os = "linux")]
in_both_formats!(no_driver, a_panic_on_the_windows_thread);

/// Runs in a process of its own, because a process loads its drivers once.
fn assert_refused<G: Gui>(environment: &[(&str, &str)]) {
    assert_passes_alone(environment, || {
        let mut session = Session::<G>::new("shifter", None);
        assert!((0..2).all(|_| !session.gui.try_open(session.display.window)));
        assert_eq!(session.log.get().closings, 0, "a window that never opened was reported as closed");
        #[cfg(target_os = "linux")]
        assert!(!session.display.has_had_child(), "a JUCE host dies if a child window comes and goes");
        assert_usable(&mut session);
    });
}

fn assert_usable<G: Gui>(session: &mut Session<G>) {
    session.gui.idle();
    let before = session.gui.save();
    session.gui.set_first_parameter(1.0);
    assert_ne!(session.gui.save(), before);
}

/// libglvnd finds no EGL driver, and the X server has no GLX.
#[cfg(target_os = "linux")]
fn no_driver<G: Gui>() {
    assert_refused::<G>(&[("__EGL_VENDOR_LIBRARY_FILENAMES", ""), (crate::display::NO_GLX, "1")]);
}

fn an_old_driver<G: Gui>() {
    assert_refused::<G>(&[("MESA_GL_VERSION_OVERRIDE", "1.4")]);
}

#[cfg(target_os = "linux")]
fn a_panic_on_the_windows_thread<G: Gui>() {
    use crate::SIZE;

    let mut session = Session::<G>::new("shifter", None);
    for _ in 0..2 {
        session.open(None);
        session.assert_filled(SIZE);
        session.display.click_and_destroy_editor();
        session.run_until("the window's thread stopped", |session| !session.gui.set_size(SIZE));
        session.gui.destroy();
    }
    assert_usable(&mut session);
}
