use descant_rig::{RATE, Rig};
use descant_testkit::assert_near;
use descant_testkit::signals::{AH, breathy, scaled, sine, sing, vibrato};
use descant_ui::egui::{lerp, pos2, vec2};

use super::super::DescantShifter;
use super::HZ;

descant_rig::test_editor!(shared, DescantShifter);

fn strongest_partials_hz(rig: &Rig<DescantShifter>) -> Vec<f32> {
    rig.value_shown("Strongest partial").split(' ').filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn a_partial_that_is_dragged_lands_under_the_pointer() {
    let mut rig = Rig::<DescantShifter>::default();
    rig.automate(&[("shift", "0"), ("mix", "100")]);
    let plot = rig.rect("Spectrum");
    let x = |hz: f32| lerp(plot.x_range(), (hz / HZ.min).log(HZ.max / HZ.min));
    rig.drag_from(pos2(x(500.0), plot.center().y), vec2(x(800.0) - x(500.0), 0.0));
    assert_eq!(rig.take_gestures(), ["shift"]);
    rig.play(&sine(500.0, 0.5, RATE));
    assert_near!(strongest_partials_hz(&rig)[0], 500.0, 8.0);
    assert_near!(strongest_partials_hz(&rig)[1], 800.0, 12.0);
}

#[test]
fn the_screenshot_shows_a_voice_and_its_shifted_copy() {
    let mut rig = Rig::<DescantShifter>::default();

    rig.automate(&[("shift", "62"), ("mix", "100")]);
    rig.automate(&[("feedback", "35"), ("delay", "180"), ("lfo-depth", "4"), ("lfo-rate", "0.3")]);
    let voice = scaled(&sing(&vibrato(147.0, 12.0, 1.5, RATE), &AH, RATE), 2.0);
    rig.play(&breathy(&voice));
    rig.screenshot("shifter");
    let partials = strongest_partials_hz(&rig);
    assert_near!(partials[1] - partials[0], 62.0, 20.0);
}
