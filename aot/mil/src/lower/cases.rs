//! Lowers `case`: to a switch on constructors, or to tests of numbers and characters.

use super::{Goal, Lowering};
use crate::ir::{BlockId, Constant, Exit, OnUnbound, Operand, Operation, Test};
use tadka_core::{Atom, Builtin, Case, Expr, Literal, Pattern, Primitive, Rep};

/// Up to this many literals are tested one by one. More are searched by halving.
const LINEAR_TESTS: usize = 4;

impl Lowering<'_> {
    /// Gives the expression that goes on in the current block, if one is left.
    pub(super) fn case<'expr>(&mut self, case: &'expr Case, goal: &Goal) -> Option<&'expr Expr> {
        self.note_place(case.place);
        if let (Expr::Primitive(primitive, atoms, _), false) = (&case.scrutinee, case.alts.is_empty())
            && let Some([then, otherwise]) = self.test(*primitive, atoms)
        {
            if let Some(body) = self.enter_side(case, then, Builtin::True) {
                self.expression(body, goal);
            }
            return self.enter_side(case, otherwise, Builtin::False);
        }
        let scrutinee = self.results(&case.scrutinee, self.demand(case))?.remove(0);
        self.note_place(case.place);
        self.bind(case.binder, scrutinee.clone());
        let Some(first) = case.alts.first() else { return self.default(case) };
        let arms = case.alts.iter().map(|alt| {
            let fields = if let Pattern::Con(_, fields) = &alt.pattern { self.declare(fields) } else { Vec::new() };
            self.new_block(fields)
        });
        let arms: Vec<BlockId> = arms.collect();
        let default = self.new_block(Vec::new());
        let patterns = case.alts.iter().map(|alt| &alt.pattern).zip(arms.iter().copied());
        let mut needs_default = true;
        if let Pattern::Con(constructor, _) = first.pattern {
            needs_default = self.program[self.program[constructor].owner].constructors.len() > arms.len();
            let arms = patterns.filter_map(|(pattern, arm)| Some((pattern.constructor()?, arm))).collect();
            self.exit(Exit::Switch { arms, default: needs_default.then_some(default) }, vec![scrutinee]);
        } else {
            self.literals(
                scrutinee,
                patterns.filter_map(|(pattern, arm)| Some((literal_of(pattern)?, arm))).collect(),
                default,
            );
        }
        for (alt, arm) in case.alts.iter().zip(arms) {
            self.go_on_in(arm);
            self.note_place(case.place);
            self.expression(&alt.body, goal);
        }
        self.go_on_in(default);
        self.note_place(case.place);
        if needs_default { self.default(case) } else { None }
    }

    fn demand(&self, case: &Case) -> OnUnbound {
        let patterns = case.alts.iter().map(|alt| match &alt.pattern {
            Pattern::Con(constructor, _) => Constant::Con(*constructor),
            Pattern::Literal(literal) => Constant::Literal(literal.clone()),
        });
        match self.program.variables.rep(case.binder) {
            _ if case.flexible && !case.alts.is_empty() => OnUnbound::Flexible(patterns.collect()),
            Rep::Any if case.alts.is_empty() => OnUnbound::Lax,
            _ => OnUnbound::Rigid,
        }
    }

    fn default<'expr>(&mut self, case: &'expr Case) -> Option<&'expr Expr> {
        if case.default.is_none() {
            self.exit(Exit::Fail, Vec::new());
        }
        case.default.as_ref()
    }

    /// Goes on in the block where a comparison has come out one way, and gives the branch for that.
    fn enter_side<'expr>(&mut self, case: &'expr Case, block: BlockId, truth: Builtin) -> Option<&'expr Expr> {
        self.go_on_in(block);
        self.note_place(case.place);
        self.bind(case.binder, Operand::Constant(Constant::Con(truth.into())));
        let alt = case.alts.iter().find(|alt| alt.pattern.constructor() == Some(truth.into()));
        alt.map(|alt| &alt.body).or_else(|| self.default(case))
    }

    /// If the primitive is a test, ends the current block with it, and gives the blocks for `True` and `False`.
    pub(super) fn test(&mut self, primitive: Primitive, atoms: &[Atom]) -> Option<[BlockId; 2]> {
        use Primitive::{EqChar, EqFloat, EqInt, IsUnbound, LeChar, LeFloat, LeInt, LtChar, LtFloat, LtInt};
        match primitive {
            IsUnbound => {
                let operand = self.atom(&atoms[0]);
                let head =
                    if self.is_newest_head(&operand) { operand } else { self.evaluated(operand, &OnUnbound::Lax) };
                Some(self.branch(Test::IsCell, vec![head]))
            }
            EqInt | LtInt | LeInt | EqChar | LtChar | LeChar | EqFloat | LtFloat | LeFloat => {
                let operands = self.atoms_as(atoms, primitive.params().iter().copied());
                Some(self.branch(Test::Compare(primitive), operands))
            }
            _ => None,
        }
    }

    /// Whether the last statement has evaluated its way to this operand. If that is a variable, nothing has bound it since.
    fn is_newest_head(&mut self, operand: &Operand) -> bool {
        let draft = self.draft();
        draft.function.block(draft.current).statements.last().is_some_and(|last| {
            matches!(last.operation, Operation::Eval(_)) && *operand == Operand::Temp(last.results[0])
        })
    }

    fn branch(&mut self, test: Test, operands: Vec<Operand>) -> [BlockId; 2] {
        let [then, otherwise] = [(); 2].map(|()| self.new_block(Vec::new()));
        self.exit(Exit::Test { test, then, otherwise }, operands);
        [then, otherwise]
    }

    fn literals(&mut self, scrutinee: Operand, mut arms: Vec<(&Literal, BlockId)>, default: BlockId) {
        use Literal::{Char, Int};
        let (scrutinee, equal, less) = match arms[0].0 {
            Int(_) => (scrutinee, Primitive::EqInt, Some(Primitive::LtInt)),
            Char(_) => (scrutinee, Primitive::EqChar, Some(Primitive::LtChar)),
            _ => (
                self.assign(Operation::Primitive(Primitive::UnboxFloat), vec![scrutinee], Rep::Float),
                Primitive::EqFloat,
                None,
            ),
        };
        if arms.len() > LINEAR_TESTS {
            arms.sort_by(|left, right| match (left.0, right.0) {
                (Int(left), Int(right)) => left.cmp(right),
                (Char(left), Char(right)) => left.cmp(right),
                _ => std::cmp::Ordering::Equal,
            });
        }
        self.search(&scrutinee, &arms, (equal, less), default);
    }

    fn search(
        &mut self,
        scrutinee: &Operand,
        arms: &[(&Literal, BlockId)],
        tests: (Primitive, Option<Primitive>),
        default: BlockId,
    ) {
        let operands = |literal: &Literal| {
            let literal = if let Literal::Float(bits) = literal { Literal::RawFloat(*bits) } else { literal.clone() };
            vec![scrutinee.clone(), Operand::Constant(Constant::Literal(literal))]
        };
        if let Some(less) = tests.1.filter(|_| arms.len() > LINEAR_TESTS) {
            let (lower, upper) = arms.split_at(arms.len() / 2);
            for (block, half) in self.branch(Test::Compare(less), operands(upper[0].0)).into_iter().zip([lower, upper])
            {
                self.go_on_in(block);
                self.search(scrutinee, half, tests, default);
            }
            return;
        }
        for &(literal, then) in arms {
            let otherwise = self.new_block(Vec::new());
            self.exit(Exit::Test { test: Test::Compare(tests.0), then, otherwise }, operands(literal));
            self.go_on_in(otherwise);
        }
        self.exit(Exit::Goto(default), Vec::new());
    }
}

fn literal_of(pattern: &Pattern) -> Option<&Literal> {
    match pattern {
        Pattern::Con(..) => None,
        Pattern::Literal(literal) => Some(literal),
    }
}
