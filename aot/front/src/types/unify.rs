//! Unification, matching and equality of types.

use super::{Level, Node, Type, Types};
use rustc_hash::FxHashSet;

/// Why two types cannot be made equal.
#[derive(Clone, Copy, Debug)]
pub enum Mismatch {
    /// These parts differ.
    Differ(Type, Type),
    /// The variable would have to contain itself.
    Infinite(Type, Type),
    /// The rigid variable would become known outside its definition.
    Escape(Type),
}

/// Whether a type fits a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Matching {
    Never,
    /// It depends on types that are not known yet.
    Perhaps,
    Surely,
}

/// The pairs that one comparison has met. Small comparisons, which are nearly all, keep no record.
#[derive(Default)]
struct Met {
    count: u32,
    pairs: FxHashSet<(Type, Type)>,
}

impl Met {
    fn is_new(&mut self, left: Type, right: Type) -> bool {
        self.count += 1;
        self.count < 64 || self.pairs.insert((left, right))
    }
}

impl Types {
    pub fn unify(&mut self, left: Type, right: Type) -> Result<(), Mismatch> {
        self.unify_within(left, right, &mut Met::default())
    }

    fn unify_within(&mut self, left: Type, right: Type, met: &mut Met) -> Result<(), Mismatch> {
        let (left, right) = (self.follow(left), self.follow(right));
        let (plain_left, plain_right) = (self.resolve(left), self.resolve(right));
        if plain_left == plain_right {
            return Ok(());
        }
        match (self.node(plain_left), self.node(plain_right)) {
            // The younger variable goes, so that many uses of one variable make no chain.
            (Node::Variable(_), Node::Variable(level)) if plain_right.0 > plain_left.0 => {
                self.bind(plain_right, level, left)
            }
            (Node::Variable(level), _) => self.bind(plain_left, level, right),
            (_, Node::Variable(level)) => self.bind(plain_right, level, left),
            (Node::Constructor(one), Node::Constructor(other)) if one == other => Ok(()),
            (Node::Generic(one), Node::Generic(other)) if one == other => Ok(()),
            (Node::Apply(left_function, left_argument), Node::Apply(right_function, right_argument)) => {
                if !met.is_new(plain_left, plain_right) {
                    return Ok(());
                }
                if self.head_constructor(left).zip(self.head_constructor(right)).is_some_and(|(l, r)| l != r) {
                    return Err(Mismatch::Differ(left, right));
                }
                self.unify_within(left_function, right_function, met)?;
                self.unify_within(left_argument, right_argument, met)
            }
            _ => Err(Mismatch::Differ(left, right)),
        }
    }

    fn bind(&mut self, variable: Type, level: Level, ty: Type) -> Result<(), Mismatch> {
        if self.row(variable).is_number {
            let target = self.resolve(ty);
            match self.node(target) {
                Node::Variable(_) => self.rows[target.0 as usize].get_mut().is_number = true,
                Node::Constructor(id) if self.numbers.contains(&id) => {}
                _ => return Err(Mismatch::Differ(ty, variable)),
            }
        }
        self.visit += 1;
        self.adopt(variable, level, ty).map_err(|mismatch| match mismatch {
            Mismatch::Infinite(..) => Mismatch::Infinite(variable, ty),
            other => other,
        })?;
        self.set(variable, Node::Link(ty));
        Ok(())
    }

    /// Checks that `ty` may stand for the variable, and lifts the variables in it to the variable's level.
    fn adopt(&mut self, variable: Type, level: Level, ty: Type) -> Result<(), Mismatch> {
        let ty = self.resolve(ty);
        let row = self.rows[ty.0 as usize].get_mut();
        if !row.is_open || std::mem::replace(&mut row.visit, self.visit) == self.visit {
            return Ok(());
        }
        match row.node {
            Node::Variable(_) if ty == variable => return Err(Mismatch::Infinite(variable, ty)),
            Node::Variable(own) => row.node = Node::Variable(own.min(level)),
            Node::Rigid(_, own) if own > level => return Err(Mismatch::Escape(ty)),
            Node::Apply(function, argument) => {
                self.adopt(variable, level, function)?;
                self.adopt(variable, level, argument)?;
                let is_open = [function, argument].iter().any(|&part| self.row(self.resolve(part)).is_open);
                self.rows[ty.0 as usize].get_mut().is_open = is_open;
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether two types are the same, with nothing bound to make them so.
    pub fn compare(&self, left: Type, right: Type) -> Matching {
        self.compare_within(left, right, &mut Met::default())
    }

    fn compare_within(&self, left: Type, right: Type, met: &mut Met) -> Matching {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (self.node(left), self.node(right)) {
            _ if left == right => Matching::Surely,
            (Node::Variable(_), _) | (_, Node::Variable(_)) => Matching::Perhaps,
            (Node::Constructor(one), Node::Constructor(other)) if one == other => Matching::Surely,
            (Node::Generic(one), Node::Generic(other)) if one == other => Matching::Surely,
            (Node::Apply(..), Node::Apply(..)) if !met.is_new(left, right) => Matching::Surely,
            (Node::Apply(left_function, left_argument), Node::Apply(right_function, right_argument)) => self
                .compare_within(left_function, right_function, met)
                .min(self.compare_within(left_argument, right_argument, met)),
            _ => Matching::Never,
        }
    }

    pub fn all_equal(&self, left: &[Type], right: &[Type]) -> bool {
        left.iter().zip(right).all(|(&left, &right)| self.compare(left, right) == Matching::Surely)
    }

    /// Fits a type to a pattern, and records what each generic variable of the pattern stands for.
    pub fn fit(&self, pattern: Type, ty: Type, found: &mut [Option<Type>]) -> Matching {
        match (self.node(pattern), self.node(ty)) {
            (Node::Generic(position), _) => self.compare(*found[position as usize].get_or_insert(ty), ty),
            (_, Node::Variable(_)) => Matching::Perhaps,
            (Node::Constructor(one), Node::Constructor(other)) if one == other => Matching::Surely,
            (Node::Apply(function_pattern, argument_pattern), Node::Apply(function, argument)) => {
                self.fit(function_pattern, function, found).min(self.fit(argument_pattern, argument, found))
            }
            _ => Matching::Never,
        }
    }
}
