//! The AbstractCurry and the interfaces that `tadka frontend` writes.

mod harness;

use harness::{Scratch, repository};
use std::fs;

/// The expected AbstractCurry is that of PAKCS 3.3.0, but for white space and the lists that multi-parameter classes have added.
#[test]
fn each_form_of_the_source_is_written() {
    let scratch = Scratch::new();
    scratch.write("Forms.curry", fs::read(repository("tests/tool_files/Forms.curry")).unwrap());
    scratch.tadka(&["frontend", "--flat", "--acy", "--uacy", "Forms"]).success();
    for ending in ["acy", "uacy", "icurry"] {
        let expected = fs::read_to_string(repository(&format!("tests/tool_files/Forms.{ending}"))).unwrap();
        assert_eq!(scratch.text(&format!(".curry/Forms.{ending}")), expected);
    }
}

#[test]
fn a_class_may_have_several_parameters() {
    let scratch = Scratch::new();
    let source = "{-# LANGUAGE FunctionalDependencies #-}\nclass Holds c e | c -> e where\n  one :: e -> c\n\
        instance Holds Bool Int where\n  one = (> 0)\n";
    scratch.write("Two.curry", source).tadka(&["frontend", "--flat", "--uacy", "Two"]).success();
    let text = scratch.text(".curry/Two.uacy");
    assert!(text.contains(r#"(CContext []) [(0,"c"),(1,"e")] [([(0,"c")],[(1,"e")])]"#), "{text}");
    assert!(text.contains(r#"(CContext []) [CTCons ("Prelude","Bool"),CTCons ("Prelude","Int")]"#), "{text}");
    assert!(scratch.text(".curry/Two.icurry").contains("class Holds a b | a -> b {\n  one :: b -> a\n}"));
}

#[test]
fn the_prelude_is_written_with_its_rules() {
    let scratch = Scratch::new();
    scratch.tadka(&["setup", "."]).success();
    scratch.tadka(&["frontend", "--acy", "-i", "lib", "Prelude"]).success();
    let identity = r#"CFunc ("Prelude","id") 1 Public (CQualType (CContext []) (CFuncType (CTVar (0,"a")) (CTVar (0,"a")))) [CRule"#;
    assert!(scratch.text("lib/.curry/Prelude.acy").contains(identity));
}
