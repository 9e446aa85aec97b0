//! Programs that are long in one way compile to well-formed Core, and those whose types explode are refused.

use tadka_front::{Diagnostic, Goal, Loader, Options, Source};

const LENGTH: usize = 5_000;

struct OnlyTheBaseLibrary;

impl Loader for OnlyTheBaseLibrary {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

/// The number of variables in the program's Core.
fn compile(text: String) -> Result<usize, Vec<Diagnostic>> {
    let goal = Goal::Function { file: Source { path: "Long.curry".into(), bytes: text.into() }, name: "main".into() };
    let work = || {
        let options = Options { warnings: vec!["none".into()], ..Options::default() };
        let program = tadka_front::compile(goal, &mut OnlyTheBaseLibrary, &options)?.program;
        tadka_core::check(&program).unwrap();
        Ok(program.variables.count())
    };
    std::thread::Builder::new().stack_size(1 << 30).spawn(work).unwrap().join().unwrap()
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[track_caller]
fn assert_linear(program: impl Fn(usize) -> String) {
    let [short, long] = [LENGTH / 10, LENGTH].map(|length| compile(program(length)).unwrap());
    assert!(long <= short * 11, "{short} variables became {long}");
}

#[test]
fn functions_that_call_each_other() {
    assert_linear(|n| joined(n, "\n", |i| format!("f{i} x = f{} (x + 1)", (i + 1) % n)) + "\nmain = not (f0 0)");
}

#[test]
fn rules_of_one_function() {
    assert_linear(|n| joined(n, "\n", |i| format!("f \"key{i}\" = {i}")) + "\nmain = f \"key7\"");
}

#[test]
fn alternatives_that_overlap() {
    assert_linear(|n| {
        format!("main = case (1, 2) of\n{}", joined(n, "\n", |i| format!(" ({i}, _) -> 1\n (_, {i}) -> 2")))
    });
}

#[test]
fn constructors_of_one_type() {
    let main = "deriving (Eq, Ord, Show, Read)\nmain = print (C1 1 < read \"C2 2\", C1 1)";
    assert_linear(|n| format!("data T = {} {main}", joined(n / 4, " | ", |i| format!("C{i} Int"))));
}

#[test]
fn types_that_hold_each_other() {
    let declaration = |i, n| format!("data T{i} a = A{i} (T{} a) | B{i} a deriving Eq", (i + 1) % n);
    assert_linear(|n| joined(n / 4, "\n", |i| declaration(i, n / 4)) + "\nmain = B0 1 == B0 2");
}

#[test]
fn elements_of_one_list() {
    assert_linear(|n| format!("main = [{}]", joined(n, ", ", |i| format!("{i} + 1"))));
}

#[test]
fn operands_of_one_chain() {
    assert_linear(|n| format!("main = {}", joined(n, " + ", |i| i.to_string())));
}

#[test]
fn statements_of_one_block() {
    assert_linear(|n| format!("main = do\n{}\n print x0", joined(n, "\n", |i| format!(" x{i} <- return {i}"))));
}

#[test]
fn a_definition_that_is_too_long_for_the_stack_is_refused() {
    let errors = compile(format!("main = {}", ["1"; 200_010].join("+"))).unwrap_err();
    assert!(errors[0].render(false).contains("at most 200000 operands"));
}

#[test]
fn a_type_that_is_large_only_as_a_tree_is_no_burden() {
    let pairs = joined(200, "\n", |i| format!(" x{} = (x{i}, x{i})", i + 1));
    compile(format!("main = const 1 (f ()) where\n f x0 = [x200, x200] where\n{}", pairs.replace(" x", "  x")))
        .unwrap();
}

#[test]
fn a_type_that_doubles_with_each_function_is_refused() {
    let doubling = joined(40, "\n", |i| format!("f{} x = f{i} (f{i} x)", i + 1));
    let errors = compile(format!("f0 x = [x]\n{doubling}\nmain = 1")).unwrap_err();
    assert!(errors[0].render(false).contains("is too large"));
}

#[test]
fn a_dictionary_that_doubles_with_each_variable_is_refused() {
    let pairs = joined(60, "\n", |i| format!(" x{} = (x{i}, x{i})", i + 1));
    let errors = compile(format!("main = show x60 where\n x0 = ()\n{pairs}")).unwrap_err();
    assert!(errors[0].render(false).contains("goes on too long"));
}
