//! Random relations, as a Prolog programmer writes them: rules that overlap, tables of facts and of clauses, conjunctions,
//! and unifications on free variables. Some terms are lazy, choose or fail, and some goals wait or bind lazily.

use crate::draws::Draws;

const COMMON: &str = "
data U = A | B | C | S U | P U U | N Int

same :: U -> U
same x = x

size :: U -> Int
size A       = 0
size B       = 1
size C       = 2
size (S x)   = 1 + size x
size (P _ y) = 2 + size y
size (N n)   = n

-- It waits for its argument, and then chooses.
watch :: U -> U -> Bool
watch x y = case x of
  A -> y =:= B ? y =:= C
  _ -> True

plus :: U -> U -> U -> Bool
plus A     y z = y =:= z
plus (S x) y z = z =:= S w && plus x y w where w free

-- It runs a relation in an inner search, whose arguments stay outside.
holds :: (U -> Bool) -> U -> Bool
holds relation x | relation x = True
holds'default _ _             = False

order :: Int -> Int -> U -> Bool
order m n x = m <= n && x =:= A
order m n x = m > n && order (m - 1) (n + 1) y && x =:= S y where y free

onto :: U -> U -> U
onto A       y = y
onto (S x)   y = S (onto x y)
onto (P z x) y = P z (onto x y)

part :: U -> U -> Bool
part x y = x =:= y
part x y = y =:= P u v &> (part x u ? part x v) where u, v free
";

const CONSTANTS: [&str; 4] = ["A", "B", "C", "(N 1)"];
const NESTED_CONSTANTS: [&str; 2] = ["(P A (S B))", "(S (S (S (N 1))))"];
const LOCALS: [&str; 3] = ["u", "v", "w"];

struct Generator<'d> {
    draws: &'d mut Draws,
    /// Each takes two terms.
    relations: Vec<String>,
    /// Each takes one term and gives one.
    functions: Vec<String>,
}

pub fn generate(draws: &mut Draws) -> String {
    let mut generator = Generator { draws, relations: vec!["part".into()], functions: vec!["same".into()] };
    let mut text = COMMON.to_owned();
    for number in 0..1 + generator.draws.below(4) {
        text += &match generator.draws.below(5) {
            0 => generator.facts(format!("facts{number}")),
            1 => generator.clauses(format!("clause{number}")),
            _ => generator.relation(format!("r{number}")),
        };
    }
    let queries = [(); 3].map(|()| {
        let last = generator.relations[generator.relations.len() - 1].clone();
        let [first, second] = [(); 2].map(|()| generator.term(&LOCALS, 1));
        let call = format!("{last} {first} {second}");
        let goal = match generator.draws.below(6) {
            0 => call,
            1 => format!("watch u v & {call}"),
            2 => format!("holds ({last} {first}) {second}"),
            _ => generator.conjunction(&LOCALS, Some(call)),
        };
        generator.draws.pick(&[format!("({goal}) &> [u, v]"), format!("[if {goal} then A else B, u, w]")])
    });
    text + &format!("\nmain :: [U]\nmain = ({}){}\n", queries.join(") ? ("), locals())
}

fn locals() -> String {
    format!(" where {{ {0} :: U; {0} free; n :: Int; n free }}", LOCALS.join(", "))
}

impl Generator<'_> {
    fn facts(&mut self, name: String) -> String {
        let (mut text, style) = (format!("\n{name} :: U -> U -> Bool\n"), self.draws.below(3));
        for _ in 0..2 + self.draws.below(6) {
            let [first, second] = [(); 2].map(|()| match self.draws.below(6) {
                0 => self.draws.pick(&NESTED_CONSTANTS),
                _ => self.draws.pick(&CONSTANTS),
            });
            text += &match if self.draws.below(8) == 0 { 3 } else { style } {
                0 => format!("{name} {first} {second} = True\n"),
                1 => format!("{name} x y = x =:= {first} && y =:= {second}\n"),
                2 => format!("{name} x y | x =:= {first} = y =:= {}{}\n", self.term(&LOCALS, 1), locals()),
                _ => format!("{name} _ {second} = True\n"),
            };
        }
        self.relations.push(name);
        text
    }

    /// A function that lists terms, as the clauses of an interpreted program are listed.
    fn clauses(&mut self, name: String) -> String {
        let mut text = format!("\n{name} :: U -> U\n");
        for _ in 0..1 + self.draws.below(4) {
            let [head, body] = [(); 2].map(|()| self.term(&["x", "u", "u", "v"], 2));
            text += &format!("{name} x = P {head} {body}{}\n", locals());
        }
        let rest = self.goal(&["y", "u"]);
        text += &format!("\nuse{name} :: U -> U -> Bool\nuse{name} x y = {name} y =:= P x u && {rest}{}\n", locals());
        self.relations.push(format!("use{name}"));
        self.functions.push(name);
        text
    }

    fn relation(&mut self, name: String) -> String {
        let mut text = format!("\n{name} :: U -> U -> Bool\n");
        for _ in 0..1 + self.draws.below(4) {
            let (first, mut scope) = self.draws.pick(&[
                ("x", vec!["x"]),
                ("x", vec!["x"]),
                ("x", vec!["x"]),
                ("A", vec![]),
                ("(S x)", vec!["x"]),
                ("(P x z)", vec!["x", "z"]),
                ("(P (S x) (P A z))", vec!["x", "z"]),
            ]);
            let recursion = (first.starts_with('(') && self.draws.below(2) == 0).then(|| format!("{name} x u"));
            let second = self.draws.weighted(&[(6, "y"), (1, "y@B"), (1, "(S y)")]);
            scope.push("y");
            scope.extend(LOCALS);
            let body = self.conjunction(&scope, recursion);
            let right_side = match self.draws.below(4) {
                0 => format!("| {body} = True"),
                1 => format!("| {} = {body}", self.goal(&scope)),
                _ => format!("= {body}"),
            };
            text += &format!("{name} {first} {second} {right_side}{}\n", locals());
        }
        self.relations.push(name);
        text
    }

    fn conjunction(&mut self, scope: &[&str], last: Option<String>) -> String {
        let mut text = last.unwrap_or_else(|| self.goal(scope));
        for _ in 0..self.draws.below(3) {
            let start = self.draws.position();
            text = format!("{} {} ({text})", self.goal(scope), self.draws.weighted(&[(5, "&&"), (2, "&>"), (2, "&")]));
            self.draws.close_part(start);
        }
        text
    }

    fn goal(&mut self, scope: &[&str]) -> String {
        let (start, variable) = (self.draws.position(), self.draws.pick(scope));
        let goal = match self.draws.below(24) {
            0..=5 => format!("{variable} =:= {}", self.term(scope, 2)),
            6..=7 => format!("{} =:= {variable}", self.term(scope, 2)),
            8 => format!("({} :: U) =:= {}", self.term(scope, 2), self.term(scope, 2)),
            9..=12 => format!("{} {} {}", self.draws.pick(&self.relations), self.term(scope, 1), self.term(scope, 1)),
            13 => format!("plus {} {} {variable}", self.term(scope, 1), self.term(scope, 1)),
            14 => format!("{variable} =:= N n && n {} 1", self.draws.pick(&["<=", ">", "=:=", "=="])),
            15 => format!("n =:= size {} && {variable} =:= N (n + 1)", self.term(scope, 1)),
            16 => format!("watch {variable} {} & {}", self.draws.pick(scope), self.goal(scope)),
            // A term with the variable in it would need itself.
            17 => format!("{variable} =:<= {}", self.term(&["_"], 2)),
            18 => format!("{} ? {}", self.goal(scope), self.goal(scope)),
            19 => format!("n =:= 2 {} order (n - 1) {} {variable}", self.draws.pick(&["&&", "?"]), self.draws.below(3)),
            20..=22 => {
                let call = format!("onto {} {}", self.term(scope, 1), self.term(scope, 1));
                let other = self.term(scope, 2);
                self.draws.pick(&[format!("{call} =:= {other}"), format!("{other} =:= {call}")])
            }
            _ => self.draws.pick(&["True", "False"]).into(),
        };
        self.draws.close_part(start);
        format!("({goal})")
    }

    fn term(&mut self, scope: &[&str], depth: usize) -> String {
        let start = self.draws.position();
        let term = match self.draws.below(if depth == 0 { 9 } else { 21 }) {
            0..=1 => self.draws.pick(&CONSTANTS).into(),
            2..=7 => self.draws.pick(scope).into(),
            8 => "_".into(),
            9..=12 => format!("(S {})", self.term(scope, depth - 1)),
            13..=17 => format!("(P {} {})", self.term(scope, depth - 1), self.term(scope, depth - 1)),
            18 => format!("({} ? {})", self.term(scope, depth - 1), self.draws.pick(&["A", "B", "failed"])),
            _ => format!("({} {})", self.draws.pick(&self.functions), self.term(scope, depth - 1)),
        };
        self.draws.close_part(start);
        term
    }
}
