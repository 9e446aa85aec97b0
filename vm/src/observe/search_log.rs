//! Follows each search through the tree of choices, and adds what it meets. A branch that is replayed finds its old twigs.

use super::search_tree::{End, Fork, Leaf, SearchTree, Tally};
use super::sketch::{Functions, Sketcher, WIDTH};
use super::{Ending, Report, ending, points};
use crate::machine::{Event, Machine, Outcome};
use crate::memory::{Pc, Value};
use crate::primitives::{self, constants, prefix_name};
use rustc_hash::FxHashMap;
use tadka_format::{Location, NarrowingPattern};

/// Where a search is in the tree.
#[derive(Clone, Copy)]
enum Position {
    At(usize),
    /// An inner search that has made no choice, or lies in a folded twig. This is the twig of the search around it.
    Inside(usize),
}

struct Walk {
    position: Position,
    /// Where the choice of each point was met. There may be more than there are points.
    marks: Vec<Position>,
}

#[derive(Default)]
pub(super) struct SearchLog {
    /// By the number of the search.
    walks: FxHashMap<u32, Walk>,
}

impl SearchLog {
    fn walk(&mut self, search: u32) -> &mut Walk {
        self.walks.entry(search).or_insert(Walk { position: Position::At(0), marks: Vec::new() })
    }

    pub fn observe(&mut self, machine: &mut Machine<'_>, event: Event<'_>, tree: &mut SearchTree) {
        let (search, point) = (machine.store.searches.running_number(), points(machine));
        let walk = self.walk(search);
        match event {
            Event::Start => {
                let outer = machine.store.searches.chain.iter().nth_back(1).copied().unwrap_or(search);
                let (Position::At(twig) | Position::Inside(twig)) = self.walk(outer).position;
                self.walks.insert(search, Walk { position: Position::Inside(twig), marks: Vec::new() });
            }
            Event::Choice(pc) => walk.choose(machine, Some(pc), tree),
            Event::Narrowing(0) => walk.choose(machine, None, tree),
            Event::Narrowing(pattern) => walk.take(point, pattern, tree),
            Event::RightBranch(_) => walk.take(point, 1, tree),
            Event::Turn(branch) => {
                walk.marks.resize(point + 1, walk.marks.last().copied().unwrap_or(walk.position));
                walk.take(point, branch, tree);
            }
            Event::Report(_, operands) if Report::of(operands) == Some(Report::Branch) => {
                if let Position::At(twig) = walk.position
                    && matches!(tree.twigs[twig].end, End::Unexplored)
                {
                    tree.twigs[twig].label =
                        primitives::text(&mut machine.store, operands.value(1)).unwrap_or_default();
                }
            }
            Event::Catch => walk.mark(point),
            Event::Replay => walk.return_to(point),
            Event::Handler => {
                walk.return_to(point);
                if let Position::At(twig) = walk.position {
                    tree.set_aside(twig, "catch");
                }
            }
            _ => {}
        }
        let Some(ending) = ending(event) else { return };
        let ends_all = matches!(event, Event::End(..) | Event::Raise(..));
        for search in if ends_all { machine.store.searches.chain.clone() } else { vec![search] } {
            let Position::At(twig) = self.walk(search).position else { continue };
            match &mut tree.twigs[twig].end {
                end @ End::Unexplored => *end = End::Leaf(leaf(machine, event, ending)),
                End::Folded(tally) => tally.count(ending, || leaf(machine, event, ending).text),
                End::Fork(_) | End::Leaf(_) => {}
            }
        }
    }
}

impl Walk {
    fn mark(&mut self, point: usize) {
        self.marks.resize(point, self.position);
        self.marks.push(self.position);
    }

    fn return_to(&mut self, point: usize) {
        self.marks.truncate(point + 1);
        self.position = self.marks.last().copied().unwrap_or(self.position);
    }

    /// Goes into a branch of the choice of a point.
    fn take(&mut self, point: usize, branch: u32, tree: &SearchTree) {
        self.return_to(point);
        if let Position::At(twig) = self.position
            && let End::Fork(fork) = &tree.twigs[twig].end
            && let Some(taken) = fork.twigs.clone().nth(branch as usize)
        {
            self.position = Position::At(taken);
        }
    }

    /// Meets the `Choice` at an instruction, or else the narrowing of the newest frame, and goes into its first branch.
    fn choose(&mut self, machine: &mut Machine<'_>, at: Option<Pc>, tree: &mut SearchTree) {
        if let Position::Inside(outer) = self.position
            && !matches!(tree.twigs[outer].end, End::Folded(_))
        {
            self.position = Position::At(tree.add_aside(outer, "inner search"));
        }
        let (Position::At(twig) | Position::Inside(twig)) = self.position;
        if matches!(tree.twigs[twig].end, End::Unexplored) {
            tree.twigs[twig].end = match tree.has_room_below(twig) {
                true => End::Fork(fork(machine, at, twig, tree)),
                false => End::Folded(Tally::default()),
            };
        }
        if let End::Folded(tally) = &mut tree.twigs[twig].end {
            tally.choices += 1;
        }
        self.mark(points(machine));
        self.take(points(machine), 0, tree);
    }
}

fn function_and_place(location: Option<Location<'_>>) -> (String, String) {
    match location {
        None => Default::default(),
        Some(Location { function, file, line: 0, .. }) => (function.into(), file.into()),
        Some(Location { function, file, line, .. }) => (function.into(), format!("{file}:{line}")),
    }
}

fn fork(machine: &mut Machine<'_>, at: Option<Pc>, twig: usize, tree: &mut SearchTree) -> Fork {
    let labels = if at.is_some() { vec![String::new(); 2] } else { patterns(machine) };
    let (function, place) = function_and_place(machine.own_place(at));
    Fork { function, place, is_narrowing: at.is_none(), twigs: tree.add_below(twig, labels) }
}

/// The patterns that the newest frame tries.
fn patterns(machine: &mut Machine<'_>) -> Vec<String> {
    let (demand, tables) = (machine.store.search.stack.peek().0.pc().site().demand, machine.store.program.tables);
    let Some(patterns) = demand.patterns().and_then(|offset| tables.patterns(offset)) else { return Vec::new() };
    let show = |pattern| match pattern {
        NarrowingPattern::Immediate(immediate) => sketch(machine, Value::immediate(immediate)),
        NarrowingPattern::Constant(constant) => {
            let value = constants::constant(&mut machine.store, constant);
            sketch(machine, value)
        }
        NarrowingPattern::Constructor(number) => match machine.store.program.constructor_name(number) {
            ":" => "_:_".into(),
            name => prefix_name(name) + &" _".repeat(tables.constructor(number).map_or(0, |fields| fields.len())),
        },
    };
    (0..patterns.count()).filter_map(|index| patterns.get(index)).map(show).collect()
}

fn sketch(machine: &mut Machine<'_>, value: Value) -> String {
    Sketcher::new(machine, &Functions::default(), Ending::Answer, WIDTH).sketch(value, false)
}

fn leaf(machine: &mut Machine<'_>, event: Event<'_>, ending: Ending) -> Leaf {
    let start = |text: &str| text.lines().next().unwrap_or_default().chars().take(WIDTH).collect();
    let (text, location) = match event {
        Event::Answer(text) => (start(text), None),
        Event::InnerAnswer(answer) => (sketch(machine, answer), None),
        Event::Failure(at) => (String::new(), machine.own_place(at)),
        Event::Suspension => (String::new(), machine.own_place_of_wait()),
        Event::Raise(message, at) => (start(message), machine.own_place(at)),
        Event::End(Outcome::Error(message) | Outcome::Limit(message) | Outcome::Interrupted(message), at) => {
            (start(message), machine.own_place(at))
        }
        Event::End(Outcome::Exit(code), at) => (format!("exit with code {code}"), machine.own_place(at)),
        _ => (String::new(), None),
    };
    let (function, place) = function_and_place(location);
    Leaf { ending, text, function, place }
}
