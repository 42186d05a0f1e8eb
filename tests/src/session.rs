//! A processor played as a host would play it: timed steps, in blocks.

use descant_controls::Controlled;
use descant_testkit::RATE;

use crate::script::{Step, settings};

pub type Stereo = [Vec<f32>; 2];

pub struct Session<P: Controlled> {
    pub processor: P,
    pub settings: P::Settings,
}

impl<P: Controlled> Session<P> {
    pub fn new(settings: P::Settings) -> Self {
        Self::at_rate(settings, RATE)
    }

    pub fn at_rate(settings: P::Settings, rate: f32) -> Self {
        Self { processor: P::new(rate, &settings), settings }
    }

    pub fn render(&mut self, input: &[f32], steps: &[(usize, Step)]) -> Stereo {
        let mut audio = [input.to_vec(), input.to_vec()];
        self.run(&mut audio, steps, &[512]);
        audio
    }

    /// Processes in place, in blocks of these sizes in turn, and fails if the processor allocates.
    pub fn run(&mut self, [left, right]: &mut Stereo, steps: &[(usize, Step)], blocks: &[usize]) {
        let mut steps = steps.to_vec();
        steps.sort_by_key(|&(frame, _)| frame);
        let (mut steps, mut blocks, mut done) = (steps.iter().peekable(), blocks.iter().cycle(), 0);
        let allocations = allocation_counter::measure(|| {
            while done < left.len() {
                while let Some(&(_, step)) = steps.next_if(|(frame, _)| *frame <= done) {
                    self.take(step);
                }
                let next_step = steps.peek().map_or(usize::MAX, |(frame, _)| *frame);
                let end = (done + blocks.next().unwrap()).min(next_step).min(left.len());
                self.processor.process(&mut left[done..end], &mut right[done..end]);
                while self.processor.take_ended_note().is_some() {}
                std::hint::black_box((self.processor.readout(), self.processor.tail()));
                done = end;
            }
        });
        assert_eq!((allocations.count_total, allocations.count_current), (0, 0), "the processor allocated");
    }

    fn take(&mut self, step: Step) {
        match step {
            Step::Set(index, value) => {
                P::table().set(&mut self.settings, index, value);
                self.processor.set(&self.settings);
            }
            Step::Play(event) => self.processor.handle(event),
            Step::Locate(transport) => self.processor.set_transport(transport),
            Step::Load(seed) => {
                self.settings = settings::<P>(seed);
                self.processor.set(&self.settings);
            }
            Step::Reset => self.processor.reset(),
        }
    }
}

/// The largest difference between two renders.
pub fn distance(a: &Stereo, b: &Stereo) -> f32 {
    let differences: Vec<f32> = a.iter().flatten().zip(b.iter().flatten()).map(|(a, b)| a - b).collect();
    descant_testkit::measure::peak(&differences)
}
