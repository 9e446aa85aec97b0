//! Text that is not well-formed MIL gets a message with its line.

#[track_caller]
fn check(blocks: &str, expected: &str) {
    let text = format!("data U = A | S any;\nfunction id -> evaluated start (x!): return x\nfunction main\n{blocks}");
    let refusal = tadka_mil::parse("bad.mil", &text).map(drop).map_err(|error| error.to_string());
    assert_eq!(refusal, Err(expected.into()));
}

#[test]
fn syntax() {
    check("start ():", "line 4: expected a statement or an exit, found the end");
    check("start (): x <- run () return x", "line 4: expected an operation, found `run`");
    check("start (): return \"open", "line 4: bad token at `\"`");
    check("start (): x! <- prim frob () return x", "line 4: there is no primitive `frob`");
}

#[test]
fn names() {
    check("start (): goto nowhere ()", "line 4: there is no block `nowhere`");
    check("start (): call missing ()", "line 4: expected a function, found `missing`");
    check("start (): fail\nstart (): fail", "line 5: the block `start` is defined twice");
    check("start (): fail\nfunction id start (): fail", "line 5: `id` is defined twice");
}

#[test]
fn scopes() {
    check("start (): return x", "line 4: in `main`, a temporary is used where it is not defined");
    check("start (): x <- free ()\nx <- free () return x", "line 5: in `main`, a temporary is defined twice");
    let one_path = "start (): choose l r\nl (): x <- free () goto end ()\nr (): goto end ()\nend (): return x";
    check(one_path, "line 7: in `main`, a temporary is not defined on every path to its use");
}

#[test]
fn representations() {
    check("start (): x <- free ()\ncall id (x)", "line 5: in `main`, operand 1 is any, but must be evaluated");
    check("start (): x! <- free () return x", "line 4: in `main`, the results are not what the operation gives");
    check("start (): call id (A, A)", "line 4: in `main`, there are 2 operands where 1 are wanted");
    check("start (): return id", "line 4: in `main`, a function as a value must take its other arguments as any");
    check("start (x): return x", "line 4: in `main`, the entry must take nothing and give a value");
}

#[test]
fn guards() {
    let sides = "then yes else no\nno (): fail\nyes";
    let mismatch = "line 4: in `main`, a block does not take what its guard finds";
    check(&format!("start (): if value (A) {sides} (): fail"), mismatch);
    check(&format!("start (): if thunk id (A) {sides} (x#): fail"), mismatch);
    check(
        &format!("start (): if closure id (A) {sides} (x): fail"),
        "line 4: in `main`, a function is used as a value, but lacks no argument",
    );
    check("start (): x <- free () settle (x, x) fail", "line 4: in `main`, operand 2 is any, but must be evaluated");
}

#[test]
fn edges() {
    check("start (): goto start ()", "line 4: in `main`, nothing may lead back to the first block");
    check(
        "start (): choose end end\nend (): fail",
        "line 4: in `main`, only `goto` may lead to a block that is reached in another way too",
    );
    check(
        "start (): case A of A -> end\nend (): fail",
        "line 4: in `main`, a case needs a default, or an arm for each constructor",
    );
}
