//! `tadka profile` and `tadka bench`.

mod harness;

use harness::Scratch;

fn program(size: u32) -> String {
    format!(
        "(<&>) :: Int -> Int -> Int\na <&> b = if a <= 0 then b else 1 + ((a - 1) <&> b)\n\nmain :: Int\nmain = {size} <&> (0 ? 1)\n"
    )
}

fn row<'a>(report: &'a str, function: &str) -> Vec<&'a str> {
    let line = report.lines().find(|line| line.ends_with(function));
    line.unwrap_or_else(|| panic!("no {function} in {report}")).split_whitespace().collect()
}

#[test]
fn a_profile_adds_up_to_the_exact_counts() {
    let scratch = Scratch::new();
    let counted = scratch.write("Main.curry", program(2000)).tadka(&["run", "--count", "Main.curry"]);
    let ending = scratch.tadka(&["profile", "--flamegraph", "out.svg", "Main.curry"]);
    let report = ending.success().strip_prefix("2000\n2001\n").unwrap();
    let [instructions, allocations] = ["instructions", "allocations"].map(|name| counted.figure(name).to_string());
    assert_eq!(row(report, "total")[..4], [&*instructions, "100.0%", &*allocations, "1"]);
    assert!(report.lines().nth(1).unwrap().ends_with("<&>"), "{report}");
    let svg = String::from_utf8(scratch.read("out.svg")).unwrap();
    assert!(svg.contains("&lt;&amp;&gt;") && !svg.contains("<&>"));
}

#[test]
fn bench_fails_past_its_threshold_and_names_the_function() {
    let scratch = Scratch::new();
    let bench = |size, flags: &[&str]| {
        scratch.write("Main.curry", program(size)).tadka(&[&["bench", "Main.curry"], flags].concat())
    };
    bench(2000, &["--save", "base.json"]).success();
    let saved = scratch.read("base.json");
    assert_eq!(row(bench(2000, &["--baseline", "base.json"]).success(), "total")[1], "+0");
    assert!(row(bench(1000, &["--baseline", "base.json"]).success(), "<&>")[1].starts_with('-'));

    let slower = bench(2200, &["--baseline", "base.json", "--save", "base.json"]);
    assert!(slower.code == Some(1) && slower.errors.contains("more than 3%"), "{slower:?}");
    assert!(row(&slower.output, "<&>")[1].starts_with('+') && scratch.read("base.json") == saved);
    bench(2200, &["--baseline", "base.json", "--threshold", "15"]).success();
    bench(1, &["--baseline", "Main.curry"]).assert_fails(3, "tadka bench --save");
}
