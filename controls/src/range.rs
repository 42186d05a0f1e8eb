//! The range of a continuous parameter: its unit, its precision, and the curve from knob position to value.

use descant_dsp::blocks::ranges::{self, Bounds};

/// What a continuous parameter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `250 Hz`, `1.5 kHz`.
    Hertz,
    /// `80 ms`, `1.5 s`.
    Milliseconds,
    /// `-3 dB`.
    Decibels,
    /// `40 %`. Settings hold it as a fraction.
    Percent,
    /// `+7 st`.
    Semitones,
    /// `-12 ct`.
    Cents,
    /// `L 50`, `C`, `R 50`, from −100 to 100. Settings hold it as a fraction.
    Pan,
    /// `A`, `A-E 40 %`, `E`, from 0 to 4.
    Vowel,
}

impl Unit {
    /// The decimal places that a value keeps.
    pub(crate) const fn decimals(self) -> i32 {
        match self {
            Self::Hertz | Self::Milliseconds | Self::Decibels | Self::Percent | Self::Cents | Self::Pan => 2,
            Self::Semitones => 3,
            Self::Vowel => 4,
        }
    }

    /// How many of this unit make one in a settings struct.
    pub(crate) const fn per_setting(self) -> f32 {
        if matches!(self, Self::Percent | Self::Pan) { 100.0 } else { 1.0 }
    }
}

/// How a value follows a knob's position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// Evenly.
    Linear,
    /// As this power of the position: finest at the low end.
    Power(f32),
    /// As this power of the distance from the middle: finest there.
    CentredPower(f32),
}

/// The values that a continuous parameter can take.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// The lowest value.
    pub min: f32,
    /// The highest value.
    pub max: f32,
    /// What the values measure.
    pub unit: Unit,
    /// How the value follows a knob's position.
    pub curve: Curve,
}

impl Range {
    pub(crate) const PERCENT: Self = Self::linear(ranges::FRACTION, Unit::Percent);

    /// The bounds that the processor clamps a setting to, in the parameter's unit.
    pub(crate) const fn linear(Bounds { min, max }: Bounds, unit: Unit) -> Self {
        Self { min: min * unit.per_setting(), max: max * unit.per_setting(), unit, curve: Curve::Linear }
    }

    pub(crate) const fn power(bounds: Bounds, unit: Unit, exponent: f32) -> Self {
        Self { curve: Curve::Power(exponent), ..Self::linear(bounds, unit) }
    }

    pub(crate) const fn centred(bounds: Bounds, unit: Unit, exponent: f32) -> Self {
        Self { curve: Curve::CentredPower(exponent), ..Self::linear(bounds, unit) }
    }
}

impl Curve {
    /// The fraction of the range at a knob's position, both from 0 to 1.
    pub(crate) fn fraction_at(self, position: f32) -> f32 {
        self.raise(position, |exponent| exponent)
    }

    /// The inverse of [`fraction_at`](Self::fraction_at).
    pub(crate) fn position_of(self, fraction: f32) -> f32 {
        self.raise(fraction, f32::recip)
    }

    fn raise(self, x: f32, power_of: fn(f32) -> f32) -> f32 {
        match self {
            Self::Linear => x,
            Self::Power(exponent) => x.powf(power_of(exponent)),
            Self::CentredPower(exponent) => {
                let centred = 2.0 * x - 1.0;
                0.5 + 0.5 * centred.abs().powf(power_of(exponent)).copysign(centred)
            }
        }
    }
}

/// Rounds to some significant digits, and to no more than some decimal places.
pub(crate) fn rounded(value: f32, digits: i32, decimals: i32) -> f32 {
    let value = f64::from(value);
    let whole_digits = value.abs().max(1e-9).log10().floor() as i32 + 1;
    let scale = 10.0_f64.powi(decimals.min(digits - whole_digits));
    // Adding zero turns −0 into 0.
    ((value * scale).round() / scale) as f32 + 0.0
}
