//! Plays a processor directly, or its built plugin through a CLAP or a VST3 host, from one script.

#![expect(missing_docs, reason = "this is test support, public only to reach the test programs")]

pub mod host;
pub mod manual;
mod process;
pub mod script;
pub mod session;

pub use process::{assert_crashes, assert_passes_alone};

/// Makes a `#[test]` of each generic check for each of the four processors.
#[macro_export]
#[expect(clippy::crate_in_macro_def, reason = "the checks are in the calling crate")]
macro_rules! for_every_processor {
    (<$($format:ty)?> $($module:ident::$check:ident),+ $(,)?) => {
        $crate::for_every_processor!(@as shifter, [descant_dsp::shifter::Shifter $(, $format)?], $($module::$check),+);
        $crate::for_every_processor!(@as choir, [descant_dsp::choir::Choir $(, $format)?], $($module::$check),+);
        $crate::for_every_processor!(@as choir_fx, [descant_dsp::choir::ChoirFx $(, $format)?], $($module::$check),+);
        $crate::for_every_processor!(
            @as harmonizer, [descant_dsp::harmonizer::Harmonizer $(, $format)?], $($module::$check),+
        );
    };
    (@as $name:ident, $types:tt, $($module:ident::$check:ident),+) => {
        mod $name {
            $($crate::for_every_processor!(@test $types, $module::$check);)+
        }
    };
    (@test [$($types:ty),+], $module:ident::$check:ident) => {
        #[test]
        fn $check() {
            crate::$module::$check::<$($types),+>();
        }
    };
}
