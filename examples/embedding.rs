//! Finds routes with a Curry search, over roads that a Rust function knows.

use tadka::{Error, Limits, Program, Term};

const ROUTES: &str = r#"
neighbours :: String -> [(String, Int)]
neighbours external

route :: String -> String -> ([String], Int)
route start goal = from [] start
  where
    from seen town
      | town == goal = ([town], 0)
      | otherwise    = onward (anyOf (neighbours town))
      where
        onward (next, length) | next `notElem` seen = case from (town : seen) next of
          (towns, rest) -> (town : towns, length + rest)
"#;

const ROADS: [(&str, &str, i64); 4] =
    [("Pune", "Satara", 112), ("Satara", "Kolhapur", 122), ("Pune", "Ratnagiri", 304), ("Ratnagiri", "Kolhapur", 130)];

fn neighbours(arguments: &[Term]) -> Result<Term, String> {
    let [Term::String(town)] = arguments else { return Err("a town is needed".into()) };
    let both_ways = ROADS.iter().flat_map(|&(from, to, length)| [(from, to, length), (to, from, length)]);
    let onward = both_ways.filter(|(from, ..)| from == town);
    Ok(Term::List(onward.map(|(_, to, length)| Term::Tuple(vec![to.into(), length.into()])).collect()))
}

fn main() -> Result<(), Error> {
    let mut program = Program::compile("Routes.curry", ROUTES, &["route"])?;
    program.set_limits(Limits { max_steps: Some(1_000_000), sandbox: true, ..Limits::default() });
    program.define("neighbours", neighbours);
    for answer in program.call("route", &["Pune".into(), "Kolhapur".into()]) {
        println!("{:?}", answer?);
    }
    Ok(())
}
