//! Saved states, good and bad.

use descant_controls::{Controlled, Kind};
use descant_tests::host::{Format, Rig};
use descant_tests::script::settings;
use serde_json::{Value, json};

fn saved<P: Controlled, F: Format>(seed: u64) -> Value {
    serde_json::from_slice(F::unframe(&Rig::<P, F>::new(settings::<P>(seed)).plugin.save())).unwrap()
}

fn framed<F: Format>(state: &Value) -> Vec<u8> {
    F::frame(state.to_string().as_bytes())
}

pub fn a_state_comes_back_whole_and_the_host_is_told<P: Controlled, F: Format>() {
    let mut rig = Rig::<P, F>::active(settings::<P>(0));
    for seed in 1..6 {
        let state = Rig::<P, F>::new(settings::<P>(seed)).plugin.save();
        assert!(rig.plugin.load(&state));
        assert_eq!(rig.settings(), settings::<P>(seed));
        assert_eq!(rig.plugin.take_notices().rescans, 1);
        assert_eq!(rig.plugin.save(), state);
    }
}

pub fn a_partial_or_wild_state_loads_sensibly<P: Controlled, F: Format>() {
    let (table, mut state, mut wanted) = (P::table(), saved::<P, F>(1), settings::<P>(1));
    let params = state["params"].as_object_mut().unwrap();
    params.insert("from-a-later-release".into(), json!({ "f32": 1.0 }));
    for (index, param) in table.params().iter().enumerate() {
        let (low, high) = param.bounds();
        let (entry, value) = match (index % 4, &param.kind) {
            (0, _) => (None, param.default),
            (1, Kind::Continuous(_)) => (Some(json!({ "f32": 1e30 })), high),
            (1, _) => (Some(json!({ "i32": 999 })), high),
            (2, _) => (Some(json!({ "i32": -99_999 })), low),
            _ => (Some(json!({ "string": "nonsense" })), param.default),
        };
        params.remove(&param.id);
        params.extend(entry.map(|entry| (param.id.clone(), entry)));
        table.set(&mut wanted, index, value);
    }
    let mut rig = Rig::<P, F>::active(settings::<P>(2));
    assert!(rig.plugin.load(&framed::<F>(&state)));
    assert_eq!(rig.settings(), wanted);
    assert!(rig.render(&[0.1; 2000], &[]).concat().iter().all(|sample| sample.is_finite()));
}

pub fn a_broken_or_foreign_state_changes_nothing<P: Controlled, F: Format>() {
    let good = saved::<P, F>(1);
    let with_field = |field: &str, value: &str| {
        let mut state = good.clone();
        state["fields"][field] = value.into();
        framed::<F>(&state)
    };
    let whole = framed::<F>(&good);
    let mut states = vec![
        with_field("descant-plugin", "another"),
        with_field("descant-format", "2"),
        with_field("descant-format", "one"),
        framed::<F>(
            &json!({ "params": { "gain": { "f32": 0.5 }, "output": { "f32": -9.0 } }, "fields": {} }),
        ),
        framed::<F>(&json!({ "params": {}, "fields": {} })),
        framed::<F>(&json!([1, 2, 3])),
        F::frame(&[b'['; 100_000]),
        vec![0xFF; 64],
    ];
    states.extend((0..whole.len()).step_by(61).map(|length| whole[..length].to_vec()));

    let mut rig = Rig::<P, F>::active(settings::<P>(2));
    let before = rig.plugin.save();
    for state in states {
        assert!(!rig.plugin.load(&state), "{}", String::from_utf8_lossy(&state));
        assert_eq!(rig.plugin.save(), before);
    }
}
