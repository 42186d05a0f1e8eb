//! The parameters as a host lists, shows and reads them.

use descant_controls::{Controlled, Kind, Role};
use descant_tests::host::{Format, Rig};

pub fn the_host_sees_the_table<P: Controlled, F: Format>() {
    let mut plugin = F::open(P::table().id());
    let infos = plugin.params();
    assert_eq!(infos.len(), P::table().params().len());
    for (info, param) in infos.iter().zip(P::table().params()) {
        assert_eq!(info.name, param.name);
        assert_eq!(info.is_automatable, param.role != Role::SetsLatency, "{}", param.name);
        assert_eq!(info.is_bypass, param.role == Role::Bypass, "{}", param.name);
        assert_eq!(info.is_list, matches!(param.kind, Kind::List(_)), "{}", param.name);
        assert_eq!(info.steps == 0, matches!(param.kind, Kind::Continuous(_)), "{}", param.name);

        let default = plugin.position(info.id);
        assert_eq!(plugin.text(info.id, default), param.text(param.default));
        for position in [0.0, 0.13, 0.48, 0.77, 1.0] {
            let text = param.text(param.value_at(position));
            let typed = plugin.parse(info.id, &text.to_uppercase()).unwrap();
            assert_eq!(plugin.text(info.id, typed), text, "{}", param.name);
            assert_eq!(plugin.text(info.id, position.into()), text, "{} has another curve", param.name);
        }
        assert_eq!(plugin.parse(info.id, "NaN"), None);
    }
    assert_eq!(Rig::<P, F>::new(Default::default()).settings(), Default::default());
}
