//! The ways in which a host may pass a block's audio.

use std::ptr::null_mut;

use super::Setup;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Buses {
    Separate,
    InPlace,
    /// Each input shares a buffer with the other side's output.
    Crossed,
    /// The input bus is inactive, and its channels are null.
    NullInput,
    NullOutput,
    NoOutputBus,
    /// No bus has any channels, though the block has frames.
    NoChannels,
    /// Each bus has two more channels than were arranged.
    Extra,
}

impl Buses {
    pub const ALL: [Self; 8] = [
        Self::Separate,
        Self::InPlace,
        Self::Crossed,
        Self::NullInput,
        Self::NullOutput,
        Self::NoOutputBus,
        Self::NoChannels,
        Self::Extra,
    ];

    pub fn has_output(self) -> bool {
        !matches!(self, Self::NullOutput | Self::NoOutputBus | Self::NoChannels)
    }

    /// The input and output channels for `audio`, which holds the input and is to get the output. The first
    /// two of `spare` are for inputs, and the others for outputs.
    pub(super) fn channels(
        self,
        setup: &Setup,
        [left, right]: [&mut [f32]; 2],
        spare: &mut [Vec<f32>; 4],
    ) -> [Vec<*mut f32>; 2] {
        *spare = [left.to_vec(), right.to_vec(), vec![f32::NAN; left.len()], vec![f32::NAN; left.len()]];
        match self {
            Self::InPlace => {}
            Self::Crossed => left.swap_with_slice(right),
            _ => [&mut *left, &mut *right].into_iter().for_each(|side| side.fill(f32::NAN)),
        }
        let (left, right, spare) =
            (left.as_mut_ptr(), right.as_mut_ptr(), spare.each_mut().map(Vec::as_mut_ptr));
        let (mut inputs, mut outputs) = match self {
            Self::InPlace => (vec![left, right], vec![left, right]),
            Self::Crossed => (vec![right, left], vec![left, right]),
            Self::NullInput => (vec![null_mut(); 2], vec![left, right]),
            Self::NullOutput => (spare[..2].to_vec(), vec![null_mut(); 2]),
            Self::NoOutputBus => (spare[..2].to_vec(), vec![]),
            Self::NoChannels => (vec![], vec![]),
            Self::Separate | Self::Extra => (spare[..2].to_vec(), vec![left, right]),
        };
        inputs.truncate(setup.inputs);
        outputs.truncate(setup.outputs);
        if self == Self::Extra {
            inputs.extend(&spare[2..]);
            outputs.extend(&spare[2..]);
        }
        [inputs, outputs]
    }
}
