//! Random models over finite domains, as Curry and as a test of plain integers.

use crate::draws::Draws;
use std::ops::RangeInclusive;
use std::rc::Rc;

type Meaning<T> = Rc<dyn Fn(&[i64]) -> T>;

/// A piece of Curry, with what it means for given values of the variables.
#[derive(Clone)]
struct Piece<T> {
    text: String,
    meaning: Meaning<T>,
}

fn piece<T>(text: String, meaning: impl Fn(&[i64]) -> T + 'static) -> Piece<T> {
    Piece { text: format!("({text})"), meaning: Rc::new(meaning) }
}

fn list<T: 'static>(items: Vec<Piece<T>>) -> Piece<Vec<T>> {
    let text = Vec::from_iter(items.iter().map(|item| item.text.as_str())).join(", ");
    piece(format!("[{text}]"), move |values| items.iter().map(|item| (item.meaning)(values)).collect())
}

fn joined<A: 'static, B: 'static, T: 'static>(
    left: Piece<A>,
    operator: &str,
    right: Piece<B>,
    join: fn(A, B) -> T,
) -> Piece<T> {
    piece(format!("{} {operator} {}", left.text, right.text), move |values| {
        join((left.meaning)(values), (right.meaning)(values))
    })
}

type Test = fn(i64, i64) -> bool;

const RELATIONS: [(&str, &str, Test); 7] = [
    ("=#", "Equ", |left, right| left == right),
    ("/=#", "Neq", |left, right| left != right),
    ("/=#", "Neq", |left, right| left != right),
    ("<#", "Lt", |left, right| left < right),
    ("<=#", "Leq", |left, right| left <= right),
    (">#", "Gt", |left, right| left > right),
    (">=#", "Geq", |left, right| left >= right),
];

struct Generator<'d> {
    draws: &'d mut Draws,
    domains: Vec<RangeInclusive<i64>>,
}

impl Generator<'_> {
    fn number(&mut self) -> i64 {
        let domain = self.draws.pick(&self.domains);
        if self.draws.below(4) == 0 { self.within(&domain) } else { self.within(&(-2..=4)) }
    }

    fn within(&mut self, range: &RangeInclusive<i64>) -> i64 {
        range.start() + self.draws.below((range.end() - range.start() + 1) as usize) as i64
    }

    fn constant(&mut self) -> Piece<i64> {
        let number = self.number();
        piece(format!("fd ({number})"), move |_| number)
    }

    fn variable(&mut self) -> Piece<i64> {
        let index = self.draws.below(self.domains.len());
        piece(format!("x{index}"), move |values| values[index])
    }

    fn expression(&mut self, depth: usize) -> Piece<i64> {
        match self.draws.below(if depth == 0 { 5 } else { 13 }) {
            0..=3 => self.variable(),
            4 => self.constant(),
            5 | 6 => joined(self.expression(depth - 1), "+", self.expression(depth - 1), |left, right| left + right),
            7 => joined(self.expression(depth - 1), "-", self.expression(depth - 1), |left, right| left - right),
            8 => joined(self.variable(), "+", self.constant(), |left, right| left + right),
            9 => joined(self.constant(), "*", self.expression(depth - 1), |left, right| left * right),
            10 => joined(self.expression(depth - 1), "*", self.expression(depth - 1), |left, right| left * right),
            11 => {
                let Piece { text, meaning } = self.expression(depth - 1);
                piece(format!("abs {text}"), move |values| meaning(values).abs())
            }
            _ => {
                let Piece { text, meaning } = self.constraint(0);
                piece(format!("reify {text}"), move |values| meaning(values).into())
            }
        }
    }

    fn expressions(&mut self, count: usize) -> Piece<Vec<i64>> {
        let depth = self.draws.below(2);
        list((0..count).map(|_| self.expression(depth)).collect())
    }

    /// The variables in turn, some of them shifted.
    fn row_of_variables(&mut self) -> Piece<Vec<i64>> {
        let mut items = Vec::new();
        for index in 0..self.domains.len() {
            let shift = self.draws.pick(&[0, 0, 0, 1, -1]);
            items.push(piece(format!("x{index} + fd ({shift})"), move |values| values[index] + shift));
        }
        list(items)
    }

    fn constraint(&mut self, depth: usize) -> Piece<bool> {
        let (operator, relation, holds) = self.draws.pick(&RELATIONS);
        let length = self.draws.below(5);
        match self.draws.below(if depth == 0 { 1 } else { 20 }) {
            0..=3 => joined(self.expression(depth), operator, self.expression(depth.min(1)), holds),
            4 => joined(self.constraint(depth - 1), "/\\", self.constraint(depth - 1), |left, right| left && right),
            5 | 6 => joined(self.constraint(depth - 1), "\\/", self.constraint(depth - 1), |left, right| left || right),
            7 => joined(self.constraint(depth - 1), "==>#", self.constraint(depth - 1), |left, right| !left || right),
            8 => joined(self.constraint(depth - 1), "<=>#", self.constraint(depth - 1), |left, right| left == right),
            9 => {
                let Piece { text, meaning } = self.constraint(depth - 1);
                piece(format!("neg {text}"), move |values| !meaning(values))
            }
            10..=12 => {
                let items = if length == 0 { self.expressions(3) } else { self.row_of_variables() };
                piece(format!("{} {}", self.draws.pick(&["allDifferent", "allDistinct"]), items.text), move |values| {
                    let items = (items.meaning)(values);
                    (0..items.len()).all(|index| !items[..index].contains(&items[index]))
                })
            }
            13 => {
                let (weights, items, bound) = (
                    list((0..length).map(|_| self.constant()).collect()),
                    self.expressions(length),
                    self.expression(0),
                );
                piece(
                    format!("scalarProduct {} {} {relation} {}", weights.text, items.text, bound.text),
                    move |values| {
                        let products = (weights.meaning)(values).into_iter().zip((items.meaning)(values));
                        holds(products.map(|(weight, item)| weight * item).sum(), (bound.meaning)(values))
                    },
                )
            }
            14 => {
                let wanted = if length == 0 { self.variable() } else { self.constant() };
                let (items, bound) = (self.expressions(length + 1), self.expression(0));
                piece(format!("count {} {} {relation} {}", wanted.text, items.text, bound.text), move |values| {
                    let matches = (items.meaning)(values).into_iter().filter(|&item| item == (wanted.meaning)(values));
                    holds(matches.count() as i64, (bound.meaning)(values))
                })
            }
            15 => {
                let (index, items, item) = (self.expression(0), self.expressions(length), self.expression(1));
                piece(format!("element {} {} {}", index.text, items.text, item.text), move |values| {
                    let found = usize::try_from((index.meaning)(values))
                        .ok()
                        .and_then(|at| (items.meaning)(values).get(at).copied());
                    found == Some((item.meaning)(values))
                })
            }
            18 | 19 => {
                // Each reified part is a variable of its own, so this sum is a long one.
                let mut parts = Vec::from_iter((0..24).map(|_| self.weighted_truth()));
                parts.push(self.variable());
                let (parts, bound) = (list(parts), self.expression(1));
                piece(format!("sum {} {relation} {}", parts.text, bound.text), move |values| {
                    holds((parts.meaning)(values).iter().sum(), (bound.meaning)(values))
                })
            }
            16 => self.table(length.min(3)),
            _ => self.cumulative(length),
        }
    }

    fn weighted_truth(&mut self) -> Piece<i64> {
        let (index, weight) = (self.draws.below(self.domains.len()), self.draws.pick(&[1, -1, 2, -2]));
        let value = self.within(&self.domains[index].clone());
        piece(format!("({weight}) * reify (x{index} =# ({value}))"), move |values| {
            weight * i64::from(values[index] == value)
        })
    }

    fn table(&mut self, width: usize) -> Piece<bool> {
        let (items, height) = (self.expressions(width), self.draws.below(40));
        let rows = Vec::from_iter((0..height).map(|_| Vec::from_iter((0..width).map(|_| self.number()))));
        piece(format!("table {} {rows:?}", items.text), move |values| rows.contains(&(items.meaning)(values)))
    }

    fn cumulative(&mut self, count: usize) -> Piece<bool> {
        let amount = |this: &mut Self| match this.draws.below(8) as i64 {
            7 => this.variable(),
            number => piece(format!("fd {}", number % 4), move |_| number % 4),
        };
        let tasks = Vec::from_iter((0..count).map(|_| [self.expression(0), amount(self), amount(self)]));
        let capacity = joined(amount(self), "+", amount(self), |left, right| left + right);
        let texts =
            tasks.iter().map(|[start, duration, usage]| format!("({}, {}, {})", start.text, duration.text, usage.text));
        piece(format!("cumulative [{}] {}", Vec::from_iter(texts).join(", "), capacity.text), move |values| {
            let tasks = Vec::from_iter(tasks.iter().map(|task| task.each_ref().map(|part| (part.meaning)(values))));
            let load = |time: i64| {
                tasks
                    .iter()
                    .filter(|task| (task[0]..task[0] + task[1]).contains(&time))
                    .map(|task| task[2])
                    .sum::<i64>()
            };
            let capacity = (capacity.meaning)(values);
            capacity >= 0
                && tasks.iter().all(|task| {
                    task[1] >= 0 && task[2] >= 0 && (task[0]..task[0] + task[1]).all(|time| load(time) <= capacity)
                })
        })
    }

    /// A goal that comes before the labelling, with a test for each of its branches.
    fn step(&mut self) -> (String, Vec<Piece<bool>>) {
        let (one, other) = (self.constraint(2), self.constraint(1));
        match self.draws.below(10) {
            0 => (format!("(post {} ? post {})", one.text, other.text), vec![one, other]),
            1 => {
                let (left, right) = (self.expression(1), self.expression(0));
                let text = format!("(asInt {} =:= asInt {})", left.text, right.text);
                (text, vec![joined(left, "=#", right, |left, right| left == right)])
            }
            _ => (format!("post {}", one.text), vec![one]),
        }
    }
}

pub struct Model {
    domains: Vec<RangeInclusive<i64>>,
    /// Whether the variables get their bounds only after the steps.
    is_bounded_late: bool,
    /// Whether the steps run in an inner search, whose answers carry the constraints out.
    is_enclosed: bool,
    steps: Vec<(String, Vec<Piece<bool>>)>,
    /// A thread waits until this has a value, which must then be even.
    awaited: Option<Piece<i64>>,
    options: [&'static str; 3],
    /// With -1 if it is to be greatest.
    objective: Option<(Piece<i64>, i64)>,
}

impl Model {
    pub fn draw(draws: &mut Draws) -> Model {
        let count = 1 + draws.below(5);
        let domain = |index: usize| {
            let is_wide = index == 0 && count <= 3 && draws.below(2) == 0;
            let (least, size) = if is_wide {
                (-draws.pick(&[0, 3, 70]), 60 + draws.below(90))
            } else {
                (draws.pick(&[0, 0, 1, -2]), 1 + draws.below(5))
            };
            least..=least + size as i64 - i64::from(size == 5 || size == 1)
        };
        let domains = Vec::from_iter((0..count).map(domain));
        let mut generator = Generator { draws, domains: domains.clone() };
        let steps = (0..1 + generator.draws.below(3)).map(|_| generator.step()).collect();
        let awaited = (generator.draws.below(4) == 0).then(|| generator.expression(1));
        let objective =
            (generator.draws.below(4) == 0).then(|| (generator.expression(2), generator.draws.pick(&[1, -1])));
        let selections = ["FirstFail", "FirstFailConstrained", "Min", "Max", "RandomVariable 7"];
        let options = [
            if draws.below(2) == 0 { "LeftMost" } else { draws.pick(&selections) },
            draws.pick(&["Up", "Up", "Down", "Down", "RandomValue 3"]),
            draws.pick(&["Step", "Enum", "Bisect"]),
        ];
        Model {
            domains,
            is_bounded_late: draws.below(4) == 0,
            is_enclosed: draws.below(5) == 0,
            steps,
            awaited,
            options,
            objective,
        }
    }

    pub fn has_fixed_order(&self) -> bool {
        self.options[0] == "LeftMost" && !self.options[1].starts_with("Random")
    }

    pub fn text(&self) -> String {
        let each = |text: &dyn Fn(usize, &RangeInclusive<i64>) -> String, separator: &str| {
            Vec::from_iter(self.domains.iter().enumerate().map(|(index, domain)| text(index, domain))).join(separator)
        };
        let variables = format!("[{}]", each(&|index, _| format!("x{index}"), ", "));
        let (made, bounds) = if self.is_bounded_late {
            let bound = |index, domain: &RangeInclusive<i64>| {
                format!(
                    " &> post (x{index} >=# {} /\\ x{index} <=# {})",
                    format_args!("({})", domain.start()),
                    format_args!("({})", domain.end())
                )
            };
            (each(&|_, _| "fd unknown".into(), ", "), each(&bound, ""))
        } else {
            (each(&|_, domain| format!("head (domain ({}) ({}))", domain.start(), domain.end()), ", "), String::new())
        };
        let steps = Vec::from_iter(self.steps.iter().map(|(text, _)| text.as_str())).join(" &> ");
        let mut posted = format!("(case [{made}] of {variables} -> {steps}{bounds} &> {variables})");
        if self.is_enclosed {
            posted = format!("map fd (anyOf (allValues (map asInt {posted})))");
        }
        let (mut options, mut answer) = (self.options.join(", "), format!("map asInt {variables}"));
        if let Some((objective, sign)) = &self.objective {
            options += &format!(", {} (asInt {})", if *sign > 0 { "Minimize" } else { "Maximize" }, objective.text);
            answer = if self.has_fixed_order() { answer } else { format!("[asInt {}]", objective.text) };
        }
        let waiting =
            self.awaited.as_ref().map(|it| format!("solve (even (asInt {})) & ", it.text)).unwrap_or_default();
        format!("case {posted} of {variables} -> ({waiting}labeling [{options}] {variables}) &> {answer}")
    }

    /// Each answer as it is printed after the seed.
    pub fn answers(&self) -> Vec<String> {
        let mut assignments = vec![Vec::new()];
        for domain in &self.domains {
            let extended =
                |earlier: &Vec<i64>| Vec::from_iter(domain.clone().map(|value| [&earlier[..], &[value]].concat()));
            assignments = assignments.iter().flat_map(extended).collect();
        }
        if self.options[1] == "Down" {
            assignments.reverse();
        }
        assignments.retain(|values| self.awaited.as_ref().is_none_or(|awaited| (awaited.meaning)(values) % 2 == 0));
        let mut branches = vec![assignments];
        for (_, tests) in &self.steps {
            let narrowed = |left: &Vec<Vec<i64>>| {
                Vec::from_iter(
                    tests
                        .iter()
                        .map(|test| Vec::from_iter(left.iter().filter(|values| (test.meaning)(values)).cloned())),
                )
            };
            branches = branches.iter().flat_map(narrowed).collect();
        }
        let answers = branches.into_iter().flat_map(|solutions| {
            let Some((Piece { meaning: cost, .. }, sign)) = &self.objective else { return solutions };
            let best = solutions.into_iter().min_by_key(|values| sign * cost(values));
            Vec::from_iter(best.map(|values| if self.has_fixed_order() { values } else { vec![cost(&values)] }))
        });
        let shown = |value: i64| if value < 0 { format!("({value})") } else { value.to_string() };
        answers.map(|values| format!("[{}])", Vec::from_iter(values.into_iter().map(shown)).join(","))).collect()
    }
}
