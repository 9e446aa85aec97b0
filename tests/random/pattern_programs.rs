//! Random functional patterns over one type, on subjects that have choices, failures and unbound variables.
//! Variables repeat in the patterns, in their functions and in the subjects.

use crate::draws::Draws;

const COMMON: &str = "
data U = A | B | S U | P U U

plus :: U -> U -> U
plus A     y = y
plus (S x) y = S (plus x y)

within :: U -> U -> U
within part A       = part
within part (S x)   = S (within part x)
within part (P x y) = P (within part x) y ? P x (within part y)

deep :: U -> U -> U
deep left right = P left right ? S (deep left right) ? P _ (deep left right)

chain :: U -> U -> U
chain A       y = y
chain (P x z) y = P x (chain z y)

onto :: U -> U -> U
onto A       y = y
onto (P x z) y = onto z (P x y)
";

/// The functions of `COMMON`. They use no argument twice.
const LINEAR: [&str; 5] = ["plus", "within", "deep", "chain", "onto"];

/// What may stand in a term, besides constructors and variables.
#[derive(Clone, Copy)]
enum Context {
    Body,
    Pattern,
    Subject,
}

struct Generator<'d> {
    draws: &'d mut Draws,
    /// Each takes two arguments.
    functions: Vec<String>,
}

pub fn generate(draws: &mut Draws) -> String {
    let mut generator = Generator { draws, functions: LINEAR.map(String::from).into() };
    let mut text = COMMON.to_owned();
    for number in 0..1 + generator.draws.below(3) {
        text += &generator.function(format!("f{number}"));
    }
    let pattern = generator.call(Context::Pattern, &["a", "b", "c"], 2);
    let used: Vec<&str> = ["a", "b", "c"].into_iter().filter(|name| pattern.contains(&format!(" {name}"))).collect();
    let subjects = [3, 2, 1].map(|depth| generator.term(Context::Subject, &[], depth)).join(" ? ");
    let result = generator.draws.pick(&["[A]", "[v, w]"]);
    let found = if generator.draws.below(4) == 0 { String::new() } else { used.join(", ") };
    text + &format!("\nmatch :: U -> [U]\nmatch {pattern} = [{found}]\n")
        + &format!("\nmain :: [U]\nmain = match ({subjects}) ++ {result} where {{ v, w :: U; v, w free }}\n")
}

impl Generator<'_> {
    fn function(&mut self, name: String) -> String {
        let mut text = format!("\n{name} :: U -> U -> U\n");
        for _ in 0..1 + self.draws.below(2) {
            let (first, mut scope) = self.draws.pick(&[
                ("x", vec!["x", "y"]),
                ("x", vec!["x", "y"]),
                ("A", vec!["y"]),
                ("(S x)", vec!["x", "y"]),
                ("(P x z)", vec!["x", "y", "z"]),
            ]);
            let mut local = String::new();
            if self.draws.below(3) == 0 {
                local = format!(" where shared = {} :: U", self.term(Context::Body, &scope, 1));
                scope.push("shared");
            }
            let body = match (self.draws.below(8), self.term(Context::Body, &scope, 2)) {
                (1, body) => format!("case y of {{ S B -> {body}; _ -> {} }}", self.term(Context::Body, &scope, 1)),
                (2, body) => format!(
                    "fcase {} of {{ whole@(S _) -> P whole A; P _ y -> {body} }}",
                    self.term(Context::Body, &scope, 1)
                ),
                (_, body) => body,
            };
            text += &format!("{name} {first} y = {body}{local}\n");
        }
        self.functions.push(name);
        text
    }

    fn call(&mut self, context: Context, scope: &[&str], depth: usize) -> String {
        let known = if matches!(context, Context::Subject) { LINEAR.len() } else { self.functions.len() };
        let function = self.draws.pick(&self.functions[..known]);
        format!("({function} {} {})", self.term(context, scope, depth - 1), self.term(context, scope, depth - 1))
    }

    fn term(&mut self, context: Context, scope: &[&str], depth: usize) -> String {
        let start = self.draws.position();
        let term = match (self.draws.below(if depth == 0 { 5 } else { 13 }), context) {
            (0, _) | (2, Context::Subject) => "A".into(),
            (1, Context::Subject) => "B".into(),
            (1, _) => self.draws.pick(&["B", "_"]).into(),
            (3, Context::Subject) => self.draws.pick(&["A", "B", "failed"]).into(),
            (4, Context::Subject) => self.draws.pick(&["v", "v", "w", "_"]).into(),
            (2..=4, _) => self.draws.pick(scope).into(),
            (5..=6, _) => format!("(S {})", self.term(context, scope, depth - 1)),
            (7..=9, _) | (10, Context::Subject) => {
                format!("(P {} {})", self.term(context, scope, depth - 1), self.term(context, scope, depth - 1))
            }
            (11, Context::Body | Context::Subject) => {
                format!("({} ? {})", self.term(context, scope, depth - 1), self.term(context, scope, depth - 1))
            }
            _ => self.call(context, scope, depth),
        };
        self.draws.close_part(start);
        term
    }
}
