//! VST3 automation: straight lines between points.

use descant_controls::Controlled;
use descant_dsp::choir::Choir;
use descant_dsp::harmonizer::Harmonizer;
use descant_dsp::shifter::Shifter;
use descant_testkit::assert_below;
use descant_tests::host::{Message, Rig, Vst3};
use descant_tests::script::{Step, chord, phrase};
use descant_tests::session::{Session, Stereo, distance};

/// The frames and positions of a curve's corners. It starts from the default, just before frame 0.
const CORNERS: [(usize, f64); 4] = [(9000, 0.3), (13_000, 0.3), (13_001, 0.7), (20_010, 0.45)];

fn position_at<P: Controlled>(row: usize, frame: usize) -> f64 {
    let param = &P::table().params()[row];
    let mut before = (-1.0, f64::from(param.position_of(param.default)));
    for (corner, position) in CORNERS {
        if frame <= corner {
            return before.1 + (position - before.1) * (frame as f64 - before.0) / (corner as f64 - before.0);
        }
        before = (corner as f64, position);
    }
    before.1
}

/// Sends the corners, and a point at the end of each block, as the specification says.
fn played_in_blocks<P: Controlled>(row: usize, blocks: &[usize], also_displays: bool) -> Stereo {
    let mut rig = Rig::<P, Vst3>::active(Default::default());
    let (mut audio, mut blocks, mut start) = ([phrase(0.5), phrase(0.5)], blocks.iter().cycle(), 0);
    while start < audio[0].len() {
        let end = (start + blocks.next().unwrap()).min(audio[0].len());
        let corners =
            CORNERS.iter().map(|(frame, _)| *frame).filter(|frame| (start..end - 1).contains(frame));
        let point = |frame: usize| {
            ((frame - start) as u32, Message::Point(rig.ids[row], position_at::<P>(row, frame)))
        };
        let notes = chord(0, usize::MAX).into_iter().filter(|(frame, _)| *frame == start);
        let notes = notes.filter_map(|(_, step)| Some((0, rig.message(step)?)));
        let messages: Vec<_> = notes.chain(corners.chain([end - 1]).map(point)).collect();
        if also_displays {
            rig.plugin.set_in_controller(rig.ids[row], position_at::<P>(row, end - 1));
        }
        rig.block(audio.each_mut().map(|side| &mut side[start..end]), &messages);
        start = end;
    }
    audio
}

fn sounds_the_same_in_any_blocks<P: Controlled>(id: &str) {
    let row = P::table().find(id).unwrap();
    let small = played_in_blocks::<P>(row, &[64], false);
    for (blocks, also_displays) in [(&[4096][..], false), (&[37, 1, 1, 2, 1000, 1], false), (&[4096], true)] {
        let heard = played_in_blocks::<P>(row, blocks, also_displays);
        assert_below!(distance(&small, &heard), 1e-5, "{id} in blocks of {blocks:?}");
    }
}

#[test]
fn a_ramp_sounds_the_same_in_any_blocks() {
    sounds_the_same_in_any_blocks::<Shifter>("shift");
    sounds_the_same_in_any_blocks::<Choir>("vowel");
    sounds_the_same_in_any_blocks::<Harmonizer>("mix");
}

#[test]
fn a_ramp_sounds_as_a_value_set_on_every_sample() {
    let row = Shifter::table().find("mix").unwrap();
    let value_at =
        |frame: usize| Shifter::table().params()[row].value_at(position_at::<Shifter>(row, frame) as f32);
    let steps: Vec<_> = (0..24_000).map(|frame| (frame, Step::Set(row, value_at(frame)))).collect();
    let wanted = Session::<Shifter>::new(Default::default()).render(&phrase(0.5), &steps);
    assert_below!(distance(&wanted, &played_in_blocks::<Shifter>(row, &[4096], false)), 3e-3);
}

#[test]
fn a_list_changes_at_its_point_without_passing_the_items_between() {
    let row = Shifter::table().find("lfo-shape").unwrap();
    let settings =
        descant_tests::script::typed::<Shifter>(Default::default(), &[("lfo-depth", "200")]).unwrap();
    let step = Step::Set(row, Shifter::table().params()[row].bounds().1);
    let wanted = Session::<Shifter>::new(settings).render(&phrase(0.2), &[(5000, step)]);
    let (mut rig, mut heard) = (Rig::<Shifter, Vst3>::active(settings), [phrase(0.2), phrase(0.2)]);
    rig.block(heard.each_mut().map(Vec::as_mut_slice), &[(5000, Message::Point(rig.ids[row], 1.0))]);
    assert_below!(distance(&wanted, &heard), 1e-5);
}

#[test]
fn a_flood_of_points_allocates_nothing_and_ends_on_each_last_value() {
    let rows = ["mix", "feedback"].map(|id| Shifter::table().find(id).unwrap());
    let mut rig = Rig::<Shifter, Vst3>::active(Default::default());
    let positions = (0..20_000)
        .map(|frame| (frame, 0.5 + 0.1 * f64::from(frame % 2)))
        .chain([(20_000, 0.0), (20_000, f64::NAN)]);
    let points = positions
        .flat_map(|(frame, position)| rows.map(|row| (frame, Message::Point(rig.ids[row], position))));
    let points: Vec<_> = points.collect();
    rig.block([&mut [0.0; 20_001], &mut [0.0; 20_001]], &points);
    assert_eq!(rows.map(|row| Shifter::table().get(&rig.settings(), row)), [0.0; 2]);
}
