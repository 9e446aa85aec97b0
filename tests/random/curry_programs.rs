//! Random well-typed Curry source, from the forms of `curry_forms`.
//!
//! `main` binds some shared values, and then demands them in different orders in different branches, or in an action.

use crate::curry_forms::{ACTIONS, CHOICE, ERRORS, FUNCTIONAL, Form, LEAVES, LOGIC, NUMBERS, PARTIAL, SEARCHES};
use crate::draws::Draws;

const TYPES: [&str; 23] = [
    "I", "I", "I", "I", "I", "B", "B", "LI", "LI", "LI", "C", "T", "F", "F", "R", "W", "MI", "PIB", "PFI", ">II",
    ">II", "SI", "LLI",
];
/// The further types in a program whose `main` is an action.
const ACTION_TYPES: [&str; 8] = ["AI", "AI", "AI", "AB", "ALI", "AF", "AW", ">IAI"];
/// Of an answer.
const RESULT: &str = "PIPLIPCF";
const TYPES_IN_ALL_CLASSES: [&str; 8] = ["I", "I", "B", "C", "T", "LI", "MC", "PIB"];

/// What each kind of program has besides [`FUNCTIONAL`].
const MIXES: [&[&[Form]]; 9] = [
    &[],
    &[NUMBERS],
    &[NUMBERS, CHOICE],
    &[PARTIAL, ERRORS],
    &[CHOICE],
    &[CHOICE, PARTIAL],
    &[CHOICE, PARTIAL, ERRORS],
    &[CHOICE, LOGIC],
    &[CHOICE, PARTIAL, SEARCHES],
];

/// The same for actions, besides [`ACTIONS`].
const ACTION_MIXES: [&[&[Form]]; 6] = [
    &[],
    &[NUMBERS],
    &[PARTIAL, ERRORS],
    &[PARTIAL, ERRORS, NUMBERS],
    &[CHOICE, PARTIAL, ERRORS],
    &[PARTIAL, SEARCHES],
];

/// The same for programs in which only some parts choose, catch or search, and the others may only fail or raise.
const BORDER_MIXES: [&[&[Form]]; 4] = [
    &[PARTIAL, ERRORS, CHOICE],
    &[PARTIAL, CHOICE, LOGIC],
    &[PARTIAL, CHOICE, SEARCHES],
    &[PARTIAL, ERRORS, CHOICE, SEARCHES],
];

/// The types that `a`, `b` and `e` stand for.
type Instance = Vec<(char, String)>;

/// The first type of a text, and the rest.
fn split_type(text: &str) -> (&str, &str) {
    let (mut open, mut length) = (1, 0);
    while open > 0 {
        open += match text.as_bytes()[length] {
            b'P' | b'>' => 1,
            b'L' | b'M' | b'S' | b'A' | b'V' => 0,
            _ => -1,
        };
        length += 1;
    }
    text.split_at(length)
}

fn instance_of(pattern: &str, mut kind: &str) -> Option<Instance> {
    let mut instance = Instance::new();
    for symbol in pattern.chars() {
        if symbol.is_lowercase() {
            instance.push((symbol, split_type(kind).0.into()));
            kind = split_type(kind).1;
        } else {
            kind = kind.strip_prefix(symbol)?;
        }
    }
    Some(instance)
}

fn curry_type(kind: &str) -> String {
    let pair = || [split_type(&kind[1..]).0, split_type(&kind[1..]).1].map(curry_type);
    match kind.as_bytes()[0] {
        b'I' => "Int".into(),
        b'B' => "Bool".into(),
        b'C' => "Color".into(),
        b'T' => "Tree".into(),
        b'F' => "Float".into(),
        b'R' => "Point".into(),
        b'W' => "Wide".into(),
        b'A' => format!("(IO {})", curry_type(&kind[1..])),
        b'L' => format!("[{}]", curry_type(&kind[1..])),
        b'M' => format!("(Maybe {})", curry_type(&kind[1..])),
        b'S' => format!("(State {})", curry_type(&kind[1..])),
        b'P' => format!("({})", pair().join(", ")),
        _ => format!("({})", pair().join(" -> ")),
    }
}

#[derive(Clone)]
struct Signature {
    /// The name, and for a recursive call its first argument, which is smaller than the caller's.
    head: String,
    params: Vec<&'static str>,
    result: &'static str,
}

struct Generator<'d> {
    draws: &'d mut Draws,
    forms: Vec<Form>,
    /// If there are any, most definitions and steps have only these forms.
    quiet_forms: Vec<Form>,
    types: Vec<&'static str>,
    scope: Vec<(String, String)>,
    functions: Vec<Signature>,
    names: usize,
}

pub fn generate(draws: &mut Draws) -> String {
    let mix = draws.pick(&MIXES);
    expression_program(Generator::new(draws, mix, &[]), mix)
}

/// A program that prints, raises and catches errors, and ends with what its references hold.
pub fn generate_action(draws: &mut Draws) -> String {
    let mix = [draws.pick(&ACTION_MIXES), &[ACTIONS]].concat();
    action_program(Generator::new(draws, &mix, &ACTION_TYPES), &mix)
}

/// Either kind, where values and functions cross between code that chooses and code that does not.
pub fn generate_border(draws: &mut Draws) -> String {
    let is_action = draws.below(3) == 2;
    let mix = [draws.pick(&BORDER_MIXES), if is_action { &[ACTIONS] } else { &[] }].concat();
    let mut generator = Generator::new(draws, &mix, if is_action { &ACTION_TYPES } else { &[] });
    let is_quiet = |form: &&Form| {
        ![CHOICE, LOGIC, SEARCHES].concat().contains(form)
            && !form.2.starts_with("catch")
            && !form.2.starts_with("retry")
    };
    generator.quiet_forms = generator.forms.iter().filter(is_quiet).copied().collect();
    if is_action { action_program(generator, &mix) } else { expression_program(generator, &mix) }
}

fn expression_program(mut generator: Generator, mix: &[&[Form]]) -> String {
    let (functions, locals) = generator.definitions();
    let goal = generator.goal(2, mix.contains(&CHOICE));
    module(mix, &functions, RESULT, &goal, &locals)
}

fn action_program(mut generator: Generator, mix: &[&[Form]]) -> String {
    let (functions, locals) = generator.definitions();
    generator.scope.extend([("number".into(), "VI".into()), ("numbers".into(), "VLI".into())]);
    let mut steps = String::from("newIORef (0 :: Int) >>= \\number -> newIORef ([] :: [Int]) >>= \\numbers ->\n");
    generator.repeat(3, |generator| {
        let (action, name) = (generator.on_either_side(|this| this.expr("AI", 4)), generator.name());
        steps += &format!("  ({action} :: IO Int) >>= \\{name} ->\n");
        generator.scope.push((name, "I".into()));
    });
    let ending = "readIORef number >>= \\$n -> readIORef numbers >>= \\$l -> return ($n, ($l, ({C}, {F})))";
    let goal = format!("{steps}  {}", generator.form(ending, Instance::new(), 2));
    module(mix, &functions, &format!("A{RESULT}"), &goal, &locals)
}

fn module(mix: &[&[Form]], functions: &str, kind: &str, goal: &str, locals: &str) -> String {
    let imports = "import Control.Search.SetFunctions\nimport Control.Search.Unsafe (allValues)\n\n";
    let (imports, kind) = (if mix.contains(&SEARCHES) { imports } else { "" }, curry_type(kind));
    format!("{imports}{functions}main :: {kind}\nmain = {goal}\n  where\n    unused = ()\n{locals}")
}

impl<'d> Generator<'d> {
    fn new(draws: &'d mut Draws, mix: &[&[Form]], more_types: &[&'static str]) -> Self {
        let (forms, types) = ([FUNCTIONAL, &mix.concat()].concat(), [&TYPES, more_types].concat());
        Generator { draws, forms, quiet_forms: Vec::new(), types, scope: Vec::new(), functions: Vec::new(), names: 0 }
    }

    /// Some functions, and some local values of `main`, which stay in scope.
    fn definitions(&mut self) -> (String, String) {
        let (mut functions, mut locals) = (String::new(), String::new());
        self.repeat(4, |generator| functions += &generator.on_either_side(Self::function));
        self.repeat(4, |generator| {
            let kind = generator.draws.pick(&generator.types);
            let (value, name) = (generator.on_either_side(|this| this.expr(kind, 3)), generator.name());
            locals += &format!("    {name} = {value} :: {}\n", curry_type(kind));
            generator.scope.push((name, kind.into()));
        });
        (functions, locals)
    }

    /// Makes a part from all the forms, or more often from the quiet ones if there are any.
    fn on_either_side(&mut self, part: impl FnOnce(&mut Self) -> String) -> String {
        if self.quiet_forms.is_empty() || self.draws.below(4) == 3 {
            return part(self);
        }
        let all = std::mem::replace(&mut self.forms, self.quiet_forms.clone());
        let text = part(self);
        self.forms = all;
        text
    }

    fn repeat(&mut self, most: usize, mut item: impl FnMut(&mut Self)) {
        for _ in 0..most {
            let start = self.draws.position();
            if self.draws.below(4) > 0 {
                item(self);
            }
            self.draws.close_part(start);
        }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn goal(&mut self, depth: usize, chooses: bool) -> String {
        match if depth == 0 { 0 } else { self.draws.below(6) } {
            3 if chooses => format!("({}) ? ({})", self.goal(depth - 1, chooses), self.goal(depth - 1, chooses)),
            4 | 5 => format!("{} `seq` ({})", self.form("{a!}", Instance::new(), 2), self.goal(depth - 1, chooses)),
            _ => {
                let parts = [("I", 3), ("LI", 3), ("C", 1), ("F", 2)]
                    .map(|(kind, depth)| self.on_either_side(|this| this.expr(kind, depth)));
                format!("({}, ({}, ({}, {})))", parts[0], parts[1], parts[2], parts[3])
            }
        }
    }

    fn function(&mut self) -> String {
        let (name, result) = (format!("f{}", self.functions.len()), self.draws.pick(&self.types));
        let params: Vec<&str> = (0..self.draws.below(4)).map(|_| self.draws.pick(&self.types)).collect();
        let names: Vec<String> = params.iter().map(|_| self.name()).collect();
        self.scope = names.iter().cloned().zip(params.iter().map(|&kind| kind.into())).collect();
        let recur = |this: &mut Self, smaller: &str| {
            this.functions.push(Signature { head: format!("{name} {smaller}"), params: params[1..].to_vec(), result });
            (this.expr(result, 3), this.functions.pop()).0
        };
        let rules = match (params.first(), self.draws.below(4) > 0) {
            (Some(&"I"), true) => {
                let (count, base) = (&names[0], self.expr(result, 2));
                let step = recur(self, &format!("({count} `mod` 4 - 1)"));
                format!("{name} {}\n  | {count} <= 0 = {base}\n  | otherwise = {step}", names.join(" "))
            }
            (Some(&"LI"), true) => {
                let (list, others, base) = (&names[0], names[1..].join(" "), self.expr(result, 2));
                self.scope.extend([("first".into(), "I".into()), ("rest".into(), "LI".into())]);
                format!(
                    "{name} {list}@[] {others} = {base}\n{name} {list}@(first : rest) {others} = {}",
                    recur(self, "rest")
                )
            }
            _ => format!("{name} {} = {}", names.join(" "), self.expr(result, 3)),
        };
        self.scope.clear();
        let signature: Vec<String> = params.iter().chain([&result]).map(|kind| curry_type(kind)).collect();
        self.functions.push(Signature { head: name.clone(), params, result });
        format!("{name} :: {}\n{rules}\n\n", signature.join(" -> "))
    }

    fn expr(&mut self, kind: &str, depth: usize) -> String {
        if kind.starts_with('V') {
            return self.draws.pick(&self.names_of(kind));
        }
        let start = self.draws.position();
        let text = match if depth == 0 { 0 } else { self.draws.below(8) } {
            0 => None,
            1 | 2 if self.functions.iter().any(|signature| signature.result == kind) => {
                Some(self.call(kind, depth - 1))
            }
            _ => Some(format!("({})", self.any_form(&self.forms.clone(), kind, depth - 1))),
        };
        let text = text.or_else(|| self.variable(kind)).unwrap_or_else(|| self.any_form(LEAVES, kind, 0));
        self.draws.close_part(start);
        text
    }

    /// Newest first.
    fn names_of(&self, kind: &str) -> Vec<String> {
        self.scope.iter().rev().filter(|(_, known)| known == kind).map(|(name, _)| name.clone()).collect()
    }

    fn variable(&mut self, kind: &str) -> Option<String> {
        let names = self.names_of(kind);
        let reach = self.draws.pick(&[0, 2, 2, 2, 99, 99, 99, 99]).min(names.len());
        (reach > 0).then(|| names[self.draws.below(reach)].clone())
    }

    fn call(&mut self, kind: &str, depth: usize) -> String {
        let fitting: Vec<Signature> = self.functions.iter().rev().filter(|it| it.result == kind).cloned().collect();
        let reach = self.draws.pick(&[1, 9]).min(fitting.len());
        let Signature { head, params, .. } = self.draws.pick(&fitting[..reach]);
        format!("({head}{})", params.iter().map(|param| format!(" {}", self.expr(param, depth))).collect::<String>())
    }

    fn any_form(&mut self, forms: &[Form], kind: &str, depth: usize) -> String {
        let missing = ["VI", "VLI"].into_iter().filter(|reference| self.names_of(reference).is_empty());
        let unfilled: Vec<String> = missing.map(|reference| format!("{{{reference}}}")).collect();
        let usable = forms.iter().filter(|(_, _, text)| !unfilled.iter().any(|hole| text.contains(hole)));
        let fitting = usable.filter_map(|&(weight, result, text)| Some((weight, (text, instance_of(result, kind)?))));
        let (text, instance) = self.draws.weighted(&fitting.collect::<Vec<_>>());
        self.form(text, instance, depth)
    }

    /// A hole whose type the result does not fix gets a signature, so that no type is ambiguous.
    fn form(&mut self, form: &str, mut instance: Instance, depth: usize) -> String {
        let given = instance.len();
        for variable in ['a', 'b', 'e'] {
            if instance.iter().all(|(known, _)| *known != variable) {
                let choices = if variable == 'e' { &TYPES_IN_ALL_CLASSES[..] } else { &self.types[..] };
                instance.push((variable, self.draws.pick(choices).into()));
            }
        }
        let concrete =
            |kind: &str| instance.iter().fold(kind.to_string(), |kind, (variable, by)| kind.replace(*variable, by));
        let (prefix, mut text, mut rest) = (self.name(), String::new(), form);
        while let Some(position) = rest.find(['{', '$', '@']) {
            text += &rest[..position].replace("[[", "{").replace("]]", "}");
            let (mark, after) = rest[position..].split_at(1);
            rest = &after[1..];
            match mark {
                "@" => text += &curry_type(&concrete(&after[..1])),
                "$" if after.starts_with('!') => text += "$!",
                "$" => text += &format!("{prefix}{}", &after[..1]),
                _ => {
                    let hole;
                    (hole, rest) = after.split_once('}').expect("a hole is closed");
                    let (pattern, binders) = hole.split_once('|').unwrap_or((hole, ""));
                    let (outer, kind) = (self.scope.len(), concrete(pattern.trim_end_matches('!')));
                    let binders = binders.split(',').filter_map(|binder| binder.split_once(':'));
                    self.scope.extend(binders.map(|(name, kind)| (format!("{prefix}{name}"), concrete(kind))));
                    let filled = self.expr(&kind, depth);
                    self.scope.truncate(outer);
                    let is_open =
                        pattern.ends_with('!') || instance[given..].iter().any(|(it, _)| pattern.contains(*it));
                    text += &if is_open { format!("({filled} :: {})", curry_type(&kind)) } else { filled };
                }
            }
        }
        text + &rest.replace("[[", "{").replace("]]", "}")
    }
}
