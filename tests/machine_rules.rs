//! The rules by which thunks, choice and threads share one heap. Each program goes wrong if its rule is left out.
//!
//! The programs are Core, so that the front end cannot change their shape. The rules are met at `-O0`; the other levels
//! must give the same answers.

#[path = "random/machine.rs"]
mod machine;

use tadka_vm::{Options, Report};

const HELPERS: &str = "
id(x) = x
collect() = %collectGarbage()
walk(list) = fcase list of { A -> A; P(_, rest) -> walk(rest) }
anyOf(list) = fcase list of { P(first, rest) -> choice first or anyOf(rest) }
stream(item, count) =
  force n! = count in
  case %leInt(n, 0) of { True -> A; False -> force less! = %subInt(n, 1) in let rest = stream(item, less) in P(item, rest) }
";

fn run(level: u8, text: &str, options: &Options) -> (Vec<String>, Report) {
    let mut program = machine::with_library(&format!("{HELPERS}{text}"));
    let module = machine::compile(&mut program, &tadka_core::Options { level, check: true, ..Default::default() });
    machine::run(&module, options)
}

#[track_caller]
fn check(goal: &str, expected: &[&str]) {
    for (level, stress) in [(0, false), (0, true), (1, false), (2, false), (2, true)] {
        let (answers, _) = run(level, &format!("goal() = {goal}"), &Options { stress, ..Options::default() });
        assert_eq!(answers, expected, "at -O{level}, stress: {stress}");
    }
}

/// Checks that ten times the size `N` costs about ten times as much, where a broken rule would cost a hundred times.
#[track_caller]
fn check_linear(goal: &str, answers_at: impl Fn(usize) -> usize) {
    for level in 0..=2 {
        let [small, large] = [300, 3000].map(|size| {
            let text = format!("goal() = {}", goal.replace('N', &size.to_string()));
            let (answers, Report { stats, .. }) = run(level, &text, &Options { count: true, ..Options::default() });
            assert_eq!(answers.len(), answers_at(size), "at -O{level}");
            stats.instructions.expect("they were counted") + stats.conditional_writes
        });
        assert!(large < 12 * small, "at -O{level}, {small} steps grow to {large}");
    }
}

#[track_caller]
fn check_constant_space(goal: &str, expected: &[&str]) {
    for level in [0, 2] {
        let (answers, Report { stats, .. }) = run(level, &format!("goal() = {goal}"), &Options::default());
        assert_eq!(answers, expected, "at -O{level}");
        assert!(stats.max_live_bytes < 8 << 20, "at -O{level}, {} bytes were live", stats.max_live_bytes);
    }
}

#[test]
fn the_last_alternative_depends_on_its_choice() {
    check("let x = choice A or B in choice x or x", &["A", "B", "A", "B"]);
}

#[test]
fn stamps_have_serials() {
    check("let c = choice A or choice B or A in let y = force _ = c in c in force _ = c in y", &["A", "B", "A"]);
}

#[test]
fn a_busy_note_dies_like_any_other() {
    check("let c = choice A or B in let t = case c of { B -> B } in force _ = c in t", &["B"]);
}

#[test]
fn the_busy_note_stays_under_a_newer_value() {
    check("letrec x = choice B or x in x", &["B"]);
    let (_, report) = run(0, "goal() = letrec x = choice B or x in x", &Options::default());
    assert_eq!(report.warnings.len(), 1, "the branch that needs its own value ends with a message");
}

#[test]
fn meeting_a_variable_is_a_dependency() {
    check(
        "free v in let t = force _ = v in B in choice t or (let none = fail in force _ = match(v, none) in t)",
        &["B"],
    );
}

#[test]
fn a_variable_that_a_thunk_made_is_new_in_each_branch() {
    check("let t = free v in S(v) in choice (case t of { S(v) -> fcase v of { A -> t } }) or t", &["S A", "S _a"]);
}

#[test]
fn failure_is_stored() {
    let goal = "let list = stream(B, N) in let t = force _ = walk(list) in fail in force _ = anyOf(list) in t";
    check_linear(goal, |_| 0);
}

#[test]
fn a_thunk_hands_its_update_over() {
    let text = "
        down(list) = fcase list of { A -> %machineFigure(1); P(_, rest) -> let t = down(rest) in t }
        goal() = let list = stream(B, 100000) in force bytes! = down(list) in %ltInt(bytes, 10000)";
    assert_eq!(run(0, text, &Options::default()).0, ["True"]);
}

#[test]
fn choosing_from_a_list_is_linear() {
    check_linear("let list = stream(B, N) in let x = anyOf(list) in x", |size| size);
}

/// The steps along a chain are not counted, so this list is too long for a quadratic run to finish.
#[test]
fn a_read_shortens_a_chain_of_aliases() {
    let text = "
        lazyAnyOf(list) = fcase list of { P(first, rest) -> let other = lazyAnyOf(rest) in choice first or other }
        goal() = let list = stream(B, 500000) in let x = lazyAnyOf(list) in choice (force _ = x in case x of { A -> B }) or A";
    assert_eq!(run(0, text, &Options::default()).0, ["A"]);
}

#[test]
fn an_alias_never_skips_a_newer_note() {
    check(
        "let x = choice A or B in let y = id(x) in choice `(,)`(y, y) or `(,)`(y, y)",
        &["(A,A)", "(B,B)", "(A,A)", "(B,B)"],
    );
}

#[test]
fn a_cut_merges_stamps() {
    let caught = "let action = \\(_) -> x in let handler = \\(_) -> A in %catch(action, handler)";
    check(&format!("let x = choice A or B in force _ = {caught} in x"), &["A"]);
}

#[test]
fn the_collector_looks_through_permanent_notes_only() {
    check("let c = choice A or B in let b = S(c) in force _ = c in force _ = collect() in b", &["S A", "S B"]);
    let selected =
        "let s = case p of { P(first, _) -> first } in let b = S(s) in force _ = p in force _ = collect() in b";
    check(&format!("let p = choice P(A, A) or P(B, B) in {selected}"), &["S A", "S B"]);
}

#[test]
fn a_ring_of_aliases_waits_for_itself() {
    check("letrec x = id(y); y = id(x) in choice x or (force _ = collect() in choice y or B)", &["B"]);
    check("letrec x = y; y = x in force _ = collect() in choice x or B", &["B"]);
}

#[test]
fn age_does_not_show_that_captures_are_dead() {
    let b = "let b = (let t = id(c) in S(t))";
    let after = "force _ = normalize(b) in force _ = collect() in b";
    check(&format!("let c = choice A or B in {b} in force _ = c in {after}"), &["S A", "S B"]);
}

const WALK_AND_COLLECT: &str = "
    walk2(list, seen!) =
      fcase list of {
        A -> A;
        P(item, rest) ->
          force _ = item in
          force next! = %addInt(seen, 1) in
          case %eqInt(next, 900000) of { True -> force _ = collect() in walk2(rest, next); False -> walk2(rest, next) }
      }";

#[test]
fn a_stream_under_a_choice_is_not_kept() {
    let goal = "let c = choice A or B in let list = chosen(c, 1000000) in walk2(list, 0)
        chosen(item, n!) =
          force _ = item in
          case %leInt(n, 0) of { True -> A; False -> force less! = %subInt(n, 1) in let rest = chosen(item, less) in P(item, rest) }";
    check_constant_space(&format!("{goal}{WALK_AND_COLLECT}"), &["A", "A"]);
}

#[test]
fn a_thunk_that_consumes_a_stream_under_a_choice_does_not_keep_it() {
    let consumer = "let list = stream(B, 1000000) in let t = walk2(list, 0) in force _ = t in t";
    check_constant_space(&format!("choice ({consumer}) or B{WALK_AND_COLLECT}"), &["A", "B"]);
}

#[test]
fn a_binding_wakes_a_thread() {
    let threads = "let test = case v of { A -> A; B -> B } in let give = fcase v of { B -> A; A -> A }";
    check(&format!("free v in {threads} in force _ = both(test, give) in test"), &["B", "A"]);
}

#[test]
fn woken_threads_run_at_once_and_oldest_first() {
    let threads = "
        let x = force _! = v in choice A or B in
        let y = force _! = v in choice A or B in
        let z = fcase v of { A -> choice A or B } in
        let rest = both(y, z)";
    let answers = ["A", "B"].map(|x| ["A", "B"].map(|y| ["A", "B"].map(|z| format!("P {x} (P {y} {z})"))));
    let answers: Vec<&str> = answers.iter().flatten().flatten().map(String::as_str).collect();
    check(&format!("free v in {threads} in force _ = both(x, rest) in let pair = P(y, z) in P(x, pair)"), &answers);
}

#[test]
fn threads_that_share_a_thunk_lose_no_answers() {
    let threads = "
        let shared = force _! = v in choice A or B in
        let second = case shared of { A -> A; B -> B } in
        let give = fcase v of { A -> A; B -> A } in
        let rest = both(second, give)";
    let goal = format!("free v in {threads} in force _ = both(shared, rest) in P(v, second)");
    check(&goal, &["P A A", "P A B", "P B A", "P B B"]);
}

#[test]
fn a_suspended_branch_ends_alone() {
    check("free v in choice (case v of { A -> A }) or B", &["B"]);
}

#[test]
fn a_choice_in_one_thread_freezes_the_update_frame_of_another() {
    let threads = "let x = force _! = v in choice A or B in let t = force _ = %spark(x) in fcase v of { A -> S(x) }";
    check(&format!("free v in {threads} in force _ = t in t"), &["S A", "S B"]);
}

#[test]
fn a_variable_can_be_bound_to_a_thunk() {
    check("free v in force w = v in let t = choice A or B in force _ = match(v, t) in P(w, w)", &["P A A", "P B B"]);
}

#[test]
fn work_that_is_bound_before_a_choice_is_done_once() {
    let goal = "let list = stream(B, N) in let w = walk(list) in force _ = anyOf(list) in w";
    check_linear(goal, |size| size);
    check_linear(
        "let w = (let long = stream(B, N) in walk(long)) in let list = stream(B, N) in force _ = anyOf(list) in w",
        |size| size,
    );
}
