//! Random functions with default rules and `DET`. Their rules overlap, have guards, local values and functional patterns,
//! and call each other. Their arguments may choose, fail, raise an error or be unbound.

use crate::draws::Draws;

const COMMON: &str = r#"import Control.Search.SetFunctions

data U = A | B | S U | P U U | N Int | L [U]
  deriving Eq

size :: U -> Int
size term = case term of { S x -> 1 + size x; P x y -> size x + size y; N n -> n; L xs -> length xs; _ -> 0 }

name :: U -> String
name term = case term of { A -> "a"; B -> "ab"; S x -> 's' : name x; _ -> "" }

parts :: U -> [U]
parts term = case term of { S x -> [x]; P x y -> [x, y]; L xs -> xs; _ -> [] }

isLeaf :: U -> Bool
isLeaf A = True
isLeaf B = False
isLeaf (S _) = False

inner :: U -> U
inner (S x) = x
inner (P _ y) = y

either' :: U -> U
either' (P x _) = x
either' (P _ y) = y
either' x = x

below :: U -> U
below x = x ? (case x of { S y -> below y; P y z -> case below y ? below z of { B -> failed; found -> found } })

listed :: Values U -> U
listed = L . take 4 . sortValuesBy (\_ _ -> True)

wrapped :: U -> U
wrapped x = S x ? P x _
"#;

/// In all these texts, `#` is a hole for the same sort, and `@` for a term or a variable.
const PATTERNS: &[&str] = &[
    "@",
    "@",
    "@",
    "_",
    "_",
    "A",
    "A",
    "B",
    "(S #)",
    "(S #)",
    "(P # #)",
    "(P # #)",
    "(N 0)",
    "(N 1)",
    "(L [])",
    "(L (# : _))",
    "(L (_ ++ [#] ++ _))",
    "(L (_ ++ # : # : _))",
    "(L (_ ++ [#]))",
    "(wrapped #)",
];
const TEXTS: &[&str] = &["_", "_", "_", "_", "\"a\"", "\"sa\"", "('s' : _)", "(_ ++ \"b\")", "\"\""];
const GUARDS: &[&str] = &[
    "size @ > 1",
    "size @ == 0",
    "@ == @",
    "@ /= @",
    "@ =:= @",
    "isLeaf @",
    "not (isLeaf @)",
    "# && #",
    "# || #",
    "all isLeaf (parts @)",
    "@ `elem` parts @",
    "anyOf (parts @) == @",
    "name @ == \"a\"",
    "False ? #",
    "otherwise",
    "isEmpty (set1 inner @)",
    "notEmpty (set1 (\\z -> S (inner z)) @)",
    "notEmpty (set1 either' @)",
    "@ `seq` True",
    "isLeaf $! below @",
];
const PLAIN: &[&str] =
    &["(S #)", "(S #)", "(P # #)", "(P # #)", "(N 1)", "(N (size #))", "(L [#, #])", "(L [#, #, #])"];

/// What else the terms of a program may have. A shorter list leaves the optimizer more to decide.
const IN_RULES: &[&[&str]] = &[
    &[],
    &[],
    &["(inner #)"],
    &["(inner #)", "(failed :: U)", "(if isLeaf # then # else #)"],
    &["(# ? #)", "(either' #)", "(anyOf (parts #))"],
    &[
        "(below #)",
        "(listed (set1 below #))",
        "(S $! below #)",
        "(inner $! either' #)",
        "(selectValue (set1 either' #))",
    ],
    &["(inner #)", "(# ? #)", "(either' #)", "(failed :: U)", "(let z = # in P z z)"],
];
const IN_ARGUMENTS: &[&[&str]] = &[
    &[],
    &["(failed :: U)", "(inner #)"],
    &["(# ? #)", "(# ? # ? #)"],
    &["(# ? #)", "(# ? #)", "(failed :: U)", "shared"],
    &["shared", "(inner shared)"],
    &["(# ? #)", "(error \"stop\" :: U)", "(failed :: U)"],
    &["(# ? #)", "v", "v", "w", "(v =:= # &> #)"],
];

struct Generator<'d> {
    draws: &'d mut Draws,
    /// The forms of terms, and the variables in scope.
    forms: Vec<&'static str>,
    scope: Vec<&'static str>,
    /// How many functions may be called.
    functions: usize,
}

pub fn generate(draws: &mut Draws) -> String {
    let forms = [PLAIN, draws.pick(IN_RULES)].concat();
    let mut generator = Generator { draws, forms, scope: Vec::new(), functions: 0 };
    let mut text = COMMON.to_owned();
    for _ in 0..1 + generator.draws.below(3) {
        text += &generator.function();
    }
    let unusual = generator.draws.pick(IN_ARGUMENTS);
    (generator.forms, generator.scope) = ([PLAIN, unusual].concat(), Vec::new());
    let calls = [(); 3].map(|()| generator.call(2));
    let goal = match generator.draws.below(9) {
        0 => calls[0].clone(),
        1 => format!("P {} {}", calls[0], calls[1]),
        2 => format!("L (sortValuesBy (\\_ _ -> True) (set1 (\\_ -> {}) ()))", calls[0]),
        3 if unusual.contains(&"v") => format!("let x = {} in ((x `seq` True) & v =:= S A) &> P x w", calls[0]),
        4 => {
            let [first, second] = [2, 1].map(|depth| generator.term(depth));
            format!("listed (set3 f{} {first} {second} \"a\")", generator.functions - 1)
        }
        6 => format!(
            "let x = {} in {} `seq` P x shared",
            calls[0],
            generator.draws.pick(&["shared", "size shared", "inner (P x shared)"])
        ),
        5 => format!("P (listed (set1 below {})) {}", generator.term(3), calls[0]),
        _ => calls.join(" ? "),
    };
    let variables = if unusual.contains(&"v") { "; v, w :: U; v, w free" } else { "" };
    text + &format!("\nmain :: U\nmain = {goal}\n  where {{ shared = A ? S B ? A{variables} }}\n")
}

impl Generator<'_> {
    /// Replaces each `#` and `@`.
    fn fill(&mut self, form: &str, mut hole: impl FnMut(&mut Self, char) -> String) -> String {
        let start = self.draws.position();
        let text = form.chars().map(|it| if "#@".contains(it) { hole(self, it) } else { it.into() }).collect();
        self.draws.close_part(start);
        text
    }

    fn function(&mut self) -> String {
        let name = format!("f{}", self.functions);
        let (result, has_default) =
            self.draws.pick(&[("U", true), ("U", true), ("DET U", true), ("DET U", false), ("U", false)]);
        let mut text = format!("\n{name} :: U -> U -> String -> {result}\n");
        for _ in 0..1 + self.draws.below(3) {
            text += &self.rule(&name, &name, 2);
        }
        if has_default {
            let depth = usize::from(self.draws.below(5) == 4);
            text += &self.rule(&format!("{name}'default"), &name, depth);
        }
        self.functions += 1;
        text
    }

    fn rule(&mut self, name: &str, function: &str, depth: usize) -> String {
        self.scope.clear();
        let is_recursive = depth > 0 && self.draws.below(5) == 4;
        let first = if is_recursive { "(S smaller)".into() } else { self.pattern(depth) };
        let (second, text) = (self.pattern(depth.min(1)), if depth == 0 { "_" } else { self.draws.pick(TEXTS) });
        let mut local = String::new();
        if is_recursive {
            self.scope.push("smaller");
            local = format!(" where local = {function} smaller {} \"a\"", self.term(1));
        } else if self.draws.below(4) == 3 {
            local = format!(" where local = {}", self.term(1));
        }
        self.scope.extend((!local.is_empty()).then_some("local"));
        let arms = match self.draws.pick(&[0, 0, 1, 1, 2]).min(2 * depth) {
            0 => format!(" = {}", self.term(2)),
            count => (0..count).map(|_| format!("\n  | {} = {}", self.guard(1), self.term(2))).collect(),
        };
        format!("{name} {first} {second} {text}{arms}{local}\n")
    }

    fn pattern(&mut self, depth: usize) -> String {
        let form = self.draws.pick(&PATTERNS[..if depth == 0 { 4 } else { PATTERNS.len() }]);
        self.fill(form, |this, hole| {
            if hole == '#' {
                return if this.draws.below(4) == 3 { "A".into() } else { this.pattern(depth - 1) };
            }
            let unused = ["a", "b", "c", "d"].into_iter().find(|name| !this.scope.contains(name));
            let name = unused.filter(|_| this.draws.below(8) < 7).unwrap_or("a");
            this.scope.push(name);
            name.into()
        })
    }

    fn guard(&mut self, depth: usize) -> String {
        let form = self.draws.pick(&GUARDS[..if depth == 0 { 7 } else { GUARDS.len() }]);
        self.fill(form, |this, hole| match hole {
            '#' => format!("({})", this.guard(depth - 1)),
            _ => {
                let depth = usize::from(this.draws.below(4) == 3);
                this.term(depth)
            }
        })
    }

    fn call(&mut self, depth: usize) -> String {
        let number = self.functions - 1 - self.draws.below(self.functions + 1) % self.functions;
        format!("(f{number} {} {} (name {}))", self.term(depth), self.term(depth.min(1)), self.term(depth.min(1)))
    }

    fn term(&mut self, depth: usize) -> String {
        match self.draws.below(if depth == 0 { 3 } else { 8 }) {
            1 | 2 if !self.scope.is_empty() => self.draws.pick(&self.scope).into(),
            0..=2 => self.draws.pick(&["A", "A", "B", "(N 0)"]).into(),
            3 if self.functions > 0 => self.call(depth - 1),
            _ => {
                let form = self.draws.pick(&self.forms);
                self.fill(form, |this, _| this.term(depth - 1))
            }
        }
    }
}
