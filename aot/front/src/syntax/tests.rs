use super::*;

/// The tree's debug text without its spans, or the rendered errors.
fn parse(path: &str, bytes: impl Into<Vec<u8>>) -> Result<String, String> {
    let source = Source { path: path.into(), bytes: bytes.into() };
    let work = || {
        let mut sources = SourceMap::default();
        let module = parse_module(&mut sources, source).map_err(|errors| {
            errors.into_iter().map(|error| error.locate(&sources).render(false)).collect::<Vec<_>>().join("\n")
        })?;
        let text = format!("{:?}", (module.name, module.exports, module.imports, module.declarations));
        Ok(text.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect())
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work).unwrap().join()
    })
    .unwrap()
}

#[track_caller]
fn assert_same(text: &str, plain: &str) {
    assert_eq!(parse("A.curry", text), Ok(parse("A.curry", plain).unwrap()), "{text}");
}

#[track_caller]
fn assert_refused(path: &str, text: impl Into<Vec<u8>>, place: &str, message: &str) {
    let errors = parse(path, text).unwrap_err();
    assert!(errors.contains(&format!("{path}:{place}\n")) && errors.contains(message), "{errors}");
}

#[test]
fn indentation_means_what_braces_mean() {
    for (text, plain) in [
        ("f = let a = 1\n        b = 2 in a", "f = let { a = 1; b = 2 } in a"),
        ("f = let\n  a = 1\n  in a", "f = let { a = 1 } in a"),
        ("f = (case x of A -> 1, 2)", "f = (case x of { A -> 1 }, 2)"),
        ("f = do a\n       b\n       >>= c", "f = do { a; b } >>= c"),
        ("f = do\n  if a\n  then b\n  else c\n  d", "f = do { if a then b else c; d }"),
        ("f = do { if a; then b; else c;; d; }", "f = do { if a then b else c; d }"),
        ("f = do\n  a\n  where a = b", "f = do { a } where { a = b }"),
        ("f = case x of\n  A -> a\n  where a = b", "f = case x of { A -> a where { a = b } }"),
        ("f = case x of\n  A -> a\n where a = b", "f = case x of { A -> a } where { a = b }"),
        ("f = 1 where\ng = 2", "f = 1; g = 2"),
        ("f = do\n  r {\na = 1 }\n  b", "f = do { r { a = 1 }; b }"),
        ("f = [x | let y = 1, x <- y]", "f = [x | let { y = 1 }, x <- y]"),
        ("f = a where\n\ta = 1\n        b = 2\n   \tc = 3", "f = a where { a = 1; b = 2; c = 3 }"),
        ("f = a where {- ä -} a = 1\n                    b = 2", "f = a where { a = 1; b = 2 }"),
        ("  f = 1\n  g = 2\n", "f = 1\ng = 2"),
        ("module A (f, g,) where { f = 1 }", "module A (f, g) where\nf = 1"),
    ] {
        assert_same(text, plain);
    }
}

#[test]
fn tokens_end_where_curry_ends_them() {
    for (text, plain) in [
        ("f _x = 1", "f _ x = 1"),
        ("f = 1 --> g", "f = 1"),
        ("f = [x..y] ++ [A..B] ++ [x..] ++ [1..2]", "f = [x .. y] ++ [A .. B] ++ [x ..] ++ [1 .. 2]"),
        ("f = g.(h)", "f = g . (h)"),
        ("f = [0x1F, 0o17, 0b11, 2e3, 0xg]", "f = [31, 15, 3, 2000.0, 0 xg]"),
        ("f = \"\\SOH\\SO\\&H\\^A\\x41\\\n  \\\\o101\"", "f = \"\\1\\14H\\1AA\""),
        ("((f a) b) c = 1", "f a b c = 1"),
        ("data T = (:+) A B", "data T = A :+ B"),
        ("data T = T { a, b :: A }", "data T = T { a :: A, b :: A }"),
        ("f :: (Eq a) => (m a) b", "f :: Eq a => m a b"),
    ] {
        assert_same(text, plain);
    }
    assert_ne!(parse("A.curry", "f = g.h"), parse("A.curry", "f = g . h"));
    assert_ne!(parse("A.curry", "f = g M.. h"), parse("A.curry", "f = g M . h"));
}

#[test]
fn a_file_means_the_same_however_it_is_saved() {
    let text = "größe = s\n  where s = \"é€\"\n        t = 'ü'\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let variants = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("        ", "\t").into_bytes(),
        text.replace(" = ", "\u{a0}= ").into_bytes(),
        text.trim_end().into(),
        format!("{text}\u{1a}").into_bytes(),
        format!("#!/usr/bin/env -S tadka run\n{text}").into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, text),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        text.chars().map(|character| u8::try_from(character).unwrap_or(0x80)).collect(),
        marked.into_bytes(),
    ];
    for bytes in variants {
        assert_eq!(parse("A.curry", bytes.clone()), Ok(parse("A.curry", text).unwrap()), "{bytes:?}");
    }
    assert_refused("A.curry", b"a = '\xc3\xa9'\nb = '\xe9'", "2:6", "UTF-8");
    assert_refused("A.curry", b"\xff\xfea\0\x00\xd8a\0", "1:2", "UTF-16");
}

#[test]
fn the_mark_of_a_literate_line_takes_no_column() {
    let text = "Prose {-\n\n>f = a where\n> a = 1\n\n\\begin{code}\n b = 2\n\\end{code}\nMore.\n";
    assert_eq!(parse("A.lcurry", text), parse("A.curry", "f = a where { a = 1; b = 2 }"));
    assert_refused("A.lcurry", "Prose\n> f = 1\n", "2:1", "next to a line of prose");
    assert_refused("A.lcurry", "f = 1\n", "1:1", "has no code");
    assert_refused("A.lcurry", "\\begin{code}\nf = 1\n", "1:1", "\\end{code}");
}

#[test]
fn conditions_select_lines() {
    let text = "{-# LANGUAGE CPP #-}\n#ifdef __KICS2__\n#define A 1\n#if A == 1\n(\n#else\n(\n#endif\n\
        #elif __PAKCS__ >= 310\nf = 1\n  #else\n(\n#endif\n#if !defined(A)\ng = 2\n#endif";
    assert_same(text, "f = 1; g = 2");
}

#[test]
fn each_fault_has_its_place() {
    for (text, place, message) in [
        ("{-# LANGUAGE CPP, GADTs #-}", "1:19", "no extension `GADTs`"),
        ("{-# OPTIONS_FRONTEND -F --pgmF=m4 #-}", "1:25", "needs the preprocessor `m4`"),
        ("{-# LANGUAGE CPP #-}\n#if A > 1\n", "2:1", "no `#endif`"),
        ("{-# LANGUAGE CPP #-}\n#if A && B\n#endif", "2:1", "a condition must be"),
        ("#ifdef A\nf = 1", "1:1", "LANGUAGE CPP"),
        ("f = 1 {- a {- b -}", "1:7", "never closed"),
        ("f = \"a\\q\"", "1:7", "no meaning"),
        ("f = '\\1114112'", "1:6", "no character has this number"),
        ("f = 'ab'", "1:5", "exactly one character"),
        ("f = “a”", "1:5", "write `\"`"),
        ("f = 1\nimport A", "2:1", "imports must come before"),
        ("f = do\n  x <- g", "2:3", "must end with an expression"),
        ("f = do\n  x = 1\n  g", "2:5", "needs `let`"),
        ("f = g \\x -> x", "1:7", "needs parentheses"),
        ("f x | a, b = 1", "1:8", "`&&`"),
        ("f = case x of", "1:14", "an alternative"),
        ("f :: forall a . a", "1:6", "no `forall`"),
        ("newtype N = N A B", "1:1", "exactly one constructor"),
        ("instance C T where\n  f :: T", "2:3", "only rules"),
        ("x free", "1:1", "top level"),
        ("infixl 10 +", "1:8", "0 to 9"),
        (" f = 1\ng = 2", "2:1", "must line up"),
    ] {
        assert_refused("A.curry", text, place, message);
    }
}

#[test]
fn parsing_goes_on_after_an_error() {
    let expected = "\
error: expected an expression, found `)`
 --> A.curry:1:9
  |
1 | f = 1 + )
  |         ^
error: this string is not closed on its line
 --> A.curry:3:5
  |
3 | g = \"a
  |     ^^
  |
  = help: end it with `\"`; to go on in the next line, end this one with `\\` and start that with `\\`
error: expected `else`, but the text ends here
 --> A.curry:4:16
  |
4 | h = if a then b
  |     --         ^
  |     |
  |     this needs its `else`
  |
  = help: an `if` has both branches; an action that does nothing is `return ()`";
    assert_eq!(parse("A.curry", "f = 1 + )\n  more )\ng = \"a\nh = if a then b\n").unwrap_err(), expected);
}

#[test]
fn nesting_has_a_limit_and_length_has_none() {
    let shapes = [
        ["f = ", "(", "1", ")"],
        ["f = ", "[", "1", "]"],
        ["f = ", "\\x -> ", "1", ""],
        ["f = ", "do ", "1", ""],
        ["f = ", "let x = ", "1", " in x"],
        ["f = ", "if a then b else ", "1", ""],
        ["f = r", "", "", " { a = 1 }"],
        ["f = 1", " where f = 1", "", ""],
        ["f :: ", "a -> ", "a", ""],
        ["f = \\ ", "~ ", "x -> 1", ""],
        ["f = \\", "y@", "x -> 1", ""],
    ];
    for [start, open, middle, close] in shapes {
        let text = |depth| [start, &open.repeat(depth), middle, &close.repeat(depth)].concat();
        assert!(parse("A.curry", text(NESTING_LIMIT as usize - 10)).is_ok(), "{}", text(2));
        assert!(parse("A.curry", text(20_000)).unwrap_err().contains("nested more than"), "{}", text(2));
    }
    for [start, item, end] in
        [["f = [1", ", 1", "]"], ["f = 1", " : 1", ""], ["f = do a", "; a", ""], ["f = g", " 1", ""]]
    {
        assert!(parse("A.curry", [start, &item.repeat(20_000), end].concat()).is_ok());
    }
}
