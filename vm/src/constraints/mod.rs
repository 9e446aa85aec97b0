//! The solvers for constraints over integers and over reals. They know nothing of the heap, and make no choice.
//!
//! Each keeps a trail. A *mark* names its state, and it can go back to any mark that it has not gone back beyond.
//! After a [`Setback`] that is all it may be asked to do. `logic/network.rs` ties the marks to stamps.

pub(crate) mod finite;
pub(crate) mod reals;

/// Why a solver cannot go on from its present state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setback {
    /// The constraints have no solution.
    Failure,
    /// An integer is beyond [`finite::LIMIT`].
    TooLarge,
    /// A variable that is to be labelled has endless values.
    Unbounded,
    /// Floating point cannot decide the constraints over reals.
    Imprecise,
    /// The [`Pace`] has said to stop.
    Stopped,
}

pub(crate) type Solved<T = ()> = Result<T, Setback>;

/// Is told of a solver's work, in words that it has read, so that limits reach into a long propagation.
pub(crate) trait Pace {
    fn spend(&mut self, work: usize) -> Solved;
}
