//! How the compiler finds modules, how much room it needs, and what it refuses to write.

mod harness;

use harness::{Scratch, repository};
use tadka_aot::{Goal, Options};
use tadka_format::Artifact;

const IMPORTER: &str = "module Graph.Main where\nimport XML\nmain = name\n";

/// What the module `XML` is to a file in the folder `Graph`, with this file beside it and a library further on.
fn found_beside(file: &str, text: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("Graph/Main.curry", IMPORTER).write("library/XML.curry", "name = \"library\"\n");
    scratch.write(&format!("Graph/{file}"), text);
    scratch.tadka(&["run", "-I", "library", "Graph/Main.curry"]).success().to_owned()
}

#[test]
fn a_sibling_with_a_longer_name_hides_no_module() {
    let siblings = [
        ("XML.curry", "module Graph.XML where\nname = \"sibling\"\n"),
        ("XML.curry", "-- module XML\n{- module XML -}module{--}Graph.XML(name)where\nname = \"sibling\"\n"),
        ("XML.lcurry", "The module XML is another.\n\n> module Graph.XML where\n> name = \"sibling\"\n"),
        ("XML.fcy", "Prog \"Graph.XML\" [] [] [] []"),
    ];
    for (file, text) in siblings {
        assert_eq!(found_beside(file, text), "\"library\"\n", "{text}");
    }
}

#[test]
fn a_sibling_with_a_plain_name_or_none_is_found() {
    for header in ["", "module XML where\n", "-- module Graph.XML\n"] {
        assert_eq!(found_beside("XML.curry", &format!("{header}name = \"sibling\"\n")), "\"sibling\"\n", "{header}");
    }
}

#[test]
fn the_root_of_a_hierarchy_comes_from_the_header() {
    let scratch = Scratch::new();
    scratch.write("Top.curry", "name = \"top\"\n").write("Graph/Top.curry", "name = \"sibling\"\n");
    let run = |text: &[u8]| scratch.write("Graph/Main.curry", text).tadka(&["run", "Graph/Main.curry"]).output;
    let header = "\u{feff}{--}module{--}Graph.Main where\nimport Top\nmain = name\n";
    assert_eq!(run(header.as_bytes()), "\"top\"\n");
    assert_eq!(run(&Vec::from_iter(header.encode_utf16().flat_map(u16::to_le_bytes))), "\"top\"\n");
    assert_eq!(run(b"-- Once module Graph.Main\nimport Top\nmain = name\n"), "\"sibling\"\n");
}

#[test]
fn reading_a_numeral_allocates_in_proportion_to_its_length() {
    let allocated = |digits: u32| {
        let ending =
            Scratch::new().tadka(&["eval", "--count", &format!("even (read (replicate {digits} '7') :: Int)")]);
        assert_eq!(ending.success(), "False\n");
        ending.figure("allocated_bytes")
    };
    assert!(allocated(100_000) < 12 * allocated(10_000));
}

#[test]
fn reading_nested_operands_allocates_in_proportion_to_their_depth() {
    let file = repository("tests/corpus/reported2/ReadLongSum.curry");
    let allocated = |depth: u32| {
        let goal = format!("comesBack {depth}");
        let ending = Scratch::new().tadka(&["eval", "--count", "--load", file.to_str().unwrap(), &goal]);
        assert_eq!(ending.success(), "True\n");
        ending.figure("allocated_bytes")
    };
    assert!(allocated(10_000) < 12 * allocated(1_000));
}

#[test]
fn build_writes_nothing_that_the_verifier_refuses() {
    // MIL lets a raw float stand at any place in a constructor, and the format does not.
    let (fields, operands) = ("any ".repeat(30), "1, ".repeat(30));
    let body = format!("late# <- prim intToFloat (1)\n    wide! <- alloc Wide ({operands}late)\n    return wide");
    let scratch = Scratch::new();
    scratch.write("Wide.mil", format!("data Wide = Wide {fields}float;\nfunction main\n  start ():\n    {body}\n"));
    for flags in [&[][..], &["--exe"]] {
        let arguments = [&["build", "-O0", "Wide.mil", "-o", "out"], flags].concat();
        scratch.tadka(&arguments).assert_fails(3, "a fault of the compiler");
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn verifying_a_build_covers_the_functions_that_loading_leaves() {
    let file = tadka_aot::read_source(&repository("benches/programs/Json.curry")).unwrap();
    let mut built = tadka_aot::build(Goal::Function { file, name: "main".into() }, &Options::default()).unwrap();
    built.verify().unwrap();
    let code = u32::from_le_bytes(*built.artifact[28..].first_chunk().unwrap()) as usize;
    built.artifact[code..code + 16].fill(0xff);
    let checksum = crc32fast::hash(&built.artifact[16..]);
    built.artifact[12..16].copy_from_slice(&checksum.to_le_bytes());
    assert!(Artifact::from_bytes(built.artifact.clone()).is_ok());
    assert!(built.verify().unwrap_err()[0].render(false).contains("a fault of the compiler"));
}

#[cfg(target_os = "linux")]
mod under_a_memory_limit {
    use super::harness::{Ending, Scratch, finish, repository};

    fn tadka(scratch: &Scratch, limit: &str, arguments: &[&str]) -> Ending {
        finish(scratch.after_script(&format!("ulimit {limit}"), arguments), &[])
    }

    fn build(limit: &str, file: &str, text: String) -> Ending {
        tadka(Scratch::new().write(file, text), limit, &["build", "-Wnone", file, "-o", "out.tdk"])
    }

    #[test]
    fn ordinary_programs_compile_and_run() {
        let (scratch, queens) = (Scratch::new(), repository("examples/Queens.curry"));
        for limit in ["-v 1048576", "-v 1000000", "-d 300000", "-v 150000"] {
            assert_eq!(tadka(&scratch, limit, &["eval", "6 * 7"]).success(), "42\n");
            let ending = tadka(&scratch, limit, &["run", "--first", "1", queens.to_str().unwrap()]);
            assert_eq!(ending.success(), "[3,6,2,5,1,4]\n");
        }
    }

    #[test]
    fn the_deepest_nesting_fits_in_the_least_stack() {
        build("-d 32000", "Deep.curry", format!("main = {}1{}", "(1 + ".repeat(990), ")".repeat(990))).success();
    }

    #[test]
    fn the_larger_limits_shrink_and_say_why() {
        let synonyms: String = (0..5000).map(|n| format!("type T{n} = [T{}]\n", n + 1)).collect();
        let doubling: String = (0..14).map(|n| format!("f{} x = f{n} (f{n} x)\n", n + 1)).collect();
        let term = format!("{}Lit (Intc 1){}", "Or (Lit (Intc 1)) (".repeat(10_000), ")".repeat(10_000));
        let flat = format!(r#"Prog "Deep" [] [] [Func ("Deep","main") 0 Public (TVar 0) (Rule [] ({term}))] []"#);
        let programs = [
            ("Deep.curry", format!("main = {}", ["1"; 20_000].join(" + "))),
            ("Deep.curry", format!("{synonyms}type T5000 = Int\nmain = 1")),
            ("Deep.curry", format!("f0 x = [x]\n{doubling}main = 1")),
            ("Deep.fcy", flat),
        ];
        for (file, text) in programs {
            build("-v 150000", file, text).assert_fails(3, "the limit is lower than usual");
        }
    }

    #[test]
    fn a_program_that_optimizing_makes_too_deep_is_refused() {
        let doubling: String = (0..8).map(|n| format!("f{} x = f{n} (f{n} x)\n", n + 1)).collect();
        // A function may grow in proportion to its size, so the long list gives `main` room.
        let list = vec!["()"; 3000].join(",");
        let text = format!("f0 x = [x]\n{doubling}main = null {}[{list}]{}", "(f8 ".repeat(900), ")".repeat(900));
        build("-v 250000", "Deep.curry", text).assert_fails(3, "too deep for the stack");
    }
}

#[test]
fn the_prompt_shows_only_the_public_methods_of_read() {
    let ending = harness::finish(Scratch::new().command(&["repl"]), b":info Read\n");
    let methods = ending.success().lines().filter_map(|line| Some(line.split_once(" :: ")?.0.trim()));
    assert_eq!(Vec::from_iter(methods), ["readsPrec", "readList"]);
}
