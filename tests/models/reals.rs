//! Random linear systems over reals, as Curry and for Fourier and Motzkin's elimination in integers.

use crate::draws::Draws;

/// The sum of the terms and the constant is positive, or at least not negative.
#[derive(Clone)]
struct Inequality {
    terms: Vec<i128>,
    constant: i128,
    is_strict: bool,
}

impl Inequality {
    /// The same with no common factor, so that no number overflows.
    fn reduced(self) -> Inequality {
        let divisor =
            self.terms.iter().fold(self.constant.abs(), |divisor, term| common_divisor(divisor, term.abs())).max(1);
        Inequality {
            terms: self.terms.iter().map(|term| term / divisor).collect(),
            constant: self.constant / divisor,
            ..self
        }
    }

    fn negated(&self) -> Inequality {
        Inequality { terms: self.terms.iter().map(|term| -term).collect(), constant: -self.constant, ..*self }
    }
}

fn common_divisor(one: i128, other: i128) -> i128 {
    if other == 0 { one } else { common_divisor(other, one % other) }
}

/// A fraction with a positive denominator, and whether the range only comes close to it.
#[derive(Clone, Copy)]
struct End {
    numerator: i128,
    denominator: i128,
    is_strict: bool,
}

impl End {
    fn value(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

fn eliminated(system: &[Inequality], column: usize) -> Vec<Inequality> {
    let having = |sign: i128| system.iter().filter(move |row| row.terms[column].signum() == sign);
    let combined = |low: &Inequality, high: &Inequality| {
        let mixed = |of_low: i128, of_high: i128| of_high * low.terms[column] - of_low * high.terms[column];
        Inequality {
            terms: low.terms.iter().zip(&high.terms).map(|(&one, &other)| mixed(one, other)).collect(),
            constant: mixed(low.constant, high.constant),
            is_strict: low.is_strict || high.is_strict,
        }
    };
    having(0)
        .cloned()
        .chain(having(1).flat_map(|low| having(-1).map(move |high| combined(low, high).reduced())))
        .collect()
}

/// The lower and the upper end of the values of a variable, or `None` if the system has no solution.
fn range(system: &[Inequality], variable: usize, columns: usize) -> Option<[Option<End>; 2]> {
    let rows = (0..columns)
        .filter(|&column| column != variable)
        .fold(system.to_vec(), |rows, column| eliminated(&rows, column));
    let holds = |row: &Inequality| row.constant > 0 || (row.constant == 0 && !row.is_strict);
    eliminated(&rows, variable).iter().all(holds).then(|| {
        [1, -1].map(|sign: i128| {
            let ends = rows.iter().filter(|row| row.terms[variable].signum() == sign).map(|row| End {
                numerator: -row.constant * sign,
                denominator: row.terms[variable].abs(),
                is_strict: row.is_strict,
            });
            ends.max_by(|one, other| {
                let order = (sign * one.numerator * other.denominator).cmp(&(sign * other.numerator * one.denominator));
                order.then(one.is_strict.cmp(&other.is_strict))
            })
        })
    })
}

pub struct System {
    columns: usize,
    /// Each with whether it is an equation.
    rows: Vec<(Inequality, bool)>,
    /// Whether the first variable is to be least.
    is_minimized: bool,
}

impl System {
    pub fn draw(draws: &mut Draws) -> System {
        let (columns, scale) = (1 + draws.below(4), draws.pick(&[1, 1, 1, 1000, 1_000_000]));
        let point = Vec::from_iter((0..columns).map(|_| (draws.below(9) as i128 - 4) * scale));
        let row = |draws: &mut Draws| {
            let terms = Vec::from_iter((0..columns).map(|_| draws.pick(&[0, 0, 1, -1, 2, -3, 7])));
            // Many pass through one point, so that they imply equations.
            let at_point: i128 = terms.iter().zip(&point).map(|(term, coordinate)| term * coordinate).sum();
            let constant = draws.pick(&[0, 0, 0, 0, 1, 5, 20, -1]) - at_point;
            let kind = draws.below(10);
            (Inequality { terms, constant, is_strict: kind == 0 }, kind == 1)
        };
        let rows = (0..1 + draws.below(8)).map(|_| row(draws)).collect();
        System { columns, rows, is_minimized: draws.below(3) == 0 }
    }

    pub fn text(&self) -> String {
        let row = |(row, is_equation): &(Inequality, bool)| {
            let terms = row.terms.iter().enumerate().map(|(column, term)| format!("({term}) * x{column} + "));
            let relation = if *is_equation {
                "=:="
            } else if row.is_strict {
                ">"
            } else {
                ">="
            };
            format!("{}({}) {relation} (0 :: CFloat)", String::from_iter(terms), row.constant)
        };
        let variables = Vec::from_iter((0..self.columns).map(|column| format!("x{column}"))).join(", ");
        let rows = Vec::from_iter(self.rows.iter().map(row)).join(" & ");
        if self.is_minimized {
            format!("map toFloat (minimumFor (\\xs -> let {variables} free in xs =:= [{variables}] & {rows}) head)")
        } else {
            format!("let {variables} free in ({rows}) &> map toFloat [{variables}]")
        }
    }

    fn ranges(&self) -> Option<Vec<[Option<End>; 2]>> {
        let both = |(row, is_equation): &(Inequality, bool)| [Some(row.clone()), is_equation.then(|| row.negated())];
        let mut rows = Vec::from_iter(self.rows.iter().flat_map(both).flatten());
        if self.is_minimized {
            let least = range(&rows, 0, self.columns)?[0]?;
            let terms = (0..self.columns).map(|column| if column == 0 { -least.denominator } else { 0 }).collect();
            rows.push(Inequality { terms, constant: least.numerator, is_strict: false });
        }
        (0..self.columns).map(|variable| range(&rows, variable, self.columns)).collect()
    }

    /// Checks the answers, each such as `[1.5,_a]) where 0.0 <= _a`.
    pub fn check(&self, answers: &[&str]) -> Result<(), String> {
        let (ranges, answer) = match (self.ranges(), answers) {
            (None, []) => return Ok(()),
            (Some(ranges), [answer]) => (ranges, answer),
            (ranges, _) => return Err(format!("it should have {} answers", ranges.iter().count())),
        };
        let (values, bounds) = answer.split_once(" where ").unwrap_or((answer, ""));
        let is_near = |text: &str, end: End| {
            let number = text.trim_matches(['[', ']', '(', ')']).parse::<f64>();
            number.is_ok_and(|number| (number - end.value()).abs() <= 1e-6 + 1e-9 * number.abs())
        };
        for (variable, (value, [lower, upper])) in values.split(',').zip(ranges).enumerate() {
            let name = value.trim_matches(['[', ']', ')']);
            let words = Vec::from_iter(
                bounds.split(", ").find(|bound| bound.split(' ').any(|word| word == name)).unwrap_or(name).split(' '),
            );
            let place = words.iter().position(|&word| word == name).unwrap();
            let agrees = |end: Option<End>, words: &[&str], number: usize| match end {
                None => words.is_empty(),
                Some(end) => {
                    words.len() == 2 && is_near(words[number], end) && (words[1 - number] == "<") == end.is_strict
                }
            };
            let is_right = match lower
                .zip(upper)
                .filter(|(lower, upper)| lower.numerator * upper.denominator == upper.numerator * lower.denominator)
            {
                Some((only, _)) => is_near(value, only),
                None => {
                    name.starts_with('_') && agrees(lower, &words[..place], 0) && agrees(upper, &words[place + 1..], 1)
                }
            };
            if !is_right {
                return Err(format!(
                    "x{variable} should range from {:?} to {:?}",
                    lower.map(End::value),
                    upper.map(End::value)
                ));
            }
        }
        Ok(())
    }
}
