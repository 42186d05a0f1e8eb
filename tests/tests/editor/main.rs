//! The editors in real windows, on a private X server with software OpenGL, in both formats.
//!
//! Every `unsafe` block here calls the plugin as its format allows, or reads what the plugin passes back.

#![cfg(target_os = "linux")]
#![expect(unsafe_code, reason = "the plugin formats are C interfaces")]
#![expect(clippy::undocumented_unsafe_blocks, reason = "the one reason is given above")]

mod clap;
mod display;
mod session;
mod vst3;

/// Makes a test in each format from each of some generic functions.
macro_rules! in_both_formats {
    ($($test:ident),+ $(,)?) => {
        $(mod $test {
            #[test]
            #[ignore = "needs Xvfb and xdotool"]
            fn clap() {
                super::$test::<crate::clap::Clap>();
            }

            #[test]
            #[ignore = "needs Xvfb and xdotool"]
            fn vst3() {
                super::$test::<crate::vst3::Vst3>();
            }
        })+
    };
}

mod framework;
mod keys;
mod lifetime;
mod lyrics;
mod opengl;
mod size;

/// The Shifter's window when it first opens, in points.
const SIZE: display::Size = (1120, 640);
/// The middle of its Output knob.
const KNOB: (f32, f32) = (1065.0, 535.0);
