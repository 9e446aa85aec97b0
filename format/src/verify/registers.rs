//! What the verifier knows of each register at one point of a function.

use super::{Verdict, require};
use crate::tables::Tables;
use crate::{Live, Register, Rep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// Nothing that may be read: it was never written, or the collector may have moved what it points to.
    Unset,
    Holds(Rep),
    /// This constructor.
    Known(u32),
}

impl Content {
    fn rep(self) -> Option<Rep> {
        match self {
            Content::Unset => None,
            Content::Holds(rep) => Some(rep),
            Content::Known(_) => Some(Rep::Evaluated),
        }
    }

    /// What holds on both of two paths.
    fn meet(self, other: Content) -> Content {
        match (self.rep(), other.rep()) {
            _ if self == other => self,
            (Some(left), Some(right)) if left.fits(right) => Content::Holds(right),
            (Some(left), Some(right)) if right.fits(left) => Content::Holds(left),
            _ => Content::Unset,
        }
    }
}

/// The registers up to the highest that is set. All beyond are unset.
#[derive(Clone, Debug, Default)]
pub(super) struct Registers {
    contents: Vec<Content>,
    declared: usize,
}

impl Registers {
    pub fn new(declared: usize, params: impl Iterator<Item = Rep>) -> Registers {
        Registers { contents: params.map(Content::Holds).collect(), declared }
    }

    /// The work that copying or comparing these takes.
    pub fn weight(&self) -> usize {
        self.contents.len() + 1
    }

    pub fn get(&self, register: Register) -> Verdict<Content> {
        let content = self.contents.get(usize::from(register.0)).copied();
        content.filter(|&content| content != Content::Unset).ok_or_else(|| format!("r{} is not set", register.0))
    }

    pub fn read(&self, register: Register, wanted: Rep) -> Verdict {
        match self.get(register)?.rep() {
            Some(rep) if rep.fits(wanted) => Ok(()),
            _ => Err(format!("r{} does not hold the representation `{wanted}`", register.0)),
        }
    }

    pub fn read_all(&self, registers: &[Register], wanted: impl ExactSizeIterator<Item = Rep>) -> Verdict {
        require(registers.len() == wanted.len(), "the number of arguments is wrong")?;
        registers.iter().zip(wanted).try_for_each(|(&register, rep)| self.read(register, rep))
    }

    pub fn write(&mut self, register: Register, content: Content) -> Verdict {
        let index = usize::from(register.0);
        require(index < self.declared, "a register lies outside the frame")?;
        if index >= self.contents.len() {
            self.contents.resize(index + 1, Content::Unset);
        }
        self.contents[index] = content;
        Ok(())
    }

    /// Forgets the registers that a frame of this size, return word included, does not cover.
    pub fn cut(&mut self, size: u16) -> Verdict {
        require((1..=self.declared + 1).contains(&usize::from(size)), "a site's size is out of range")?;
        self.contents.truncate(usize::from(size) - 1);
        Ok(())
    }

    /// Passes a point where the collector may run: the live registers must hold values, and other values are lost.
    pub fn collect(&mut self, tables: &Tables<'_>, live: Live) -> Verdict {
        fn forget(contents: &mut [Content]) {
            for content in contents.iter_mut().filter(|content| **content != Content::Holds(Rep::Float)) {
                *content = Content::Unset;
            }
        }
        let mut from = 0;
        let mut sound = true;
        let found = tables.each_live(live, |register| match self.contents.get(register).and_then(|held| held.rep()) {
            Some(Rep::Any | Rep::Evaluated) => {
                forget(&mut self.contents[from..register]);
                from = register + 1;
            }
            _ => sound = false,
        });
        forget(&mut self.contents[from..]);
        require(found.is_some() && sound, "a stack map names a register that holds no value")
    }

    /// Weakens these to what also holds in `other`, and tells whether that changed them.
    pub fn meet(&mut self, other: &Registers) -> bool {
        let mut changed = false;
        for (index, content) in self.contents.iter_mut().enumerate() {
            let both = content.meet(other.contents.get(index).copied().unwrap_or(Content::Unset));
            changed |= both != *content;
            *content = both;
        }
        changed
    }
}
