//! `--plugin`. The plugins are built with the C compiler through which Rust links.

#![cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]

mod harness;

use harness::{Scratch, finish, repository};
use std::process::Command;

const PLUGIN: &str = r#"
#include <stdio.h>
#include <tadka.h>

static void scale(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    if (arguments[0].integer < 0) tadka_raise(reply, "it is negative");
    else tadka_return(reply, tadka_int(FACTOR * arguments[0].integer));
}

static void origin(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    tadka_term fields[] = {tadka_float(1.5), arguments[0].length ? tadka_int(0) : tadka_constructor("Red", NULL, 0)};
    tadka_return(reply, tadka_constructor("Point", fields, 2));
}

static void say(void *context, const tadka_term *arguments, size_t count, tadka_reply *reply) {
    puts(arguments[0].text);
    fflush(stdout);
    tadka_return(reply, tadka_unit());
}

static const tadka_external externals[] = {{"scale", scale, NULL}, {"origin", origin, NULL}, {"say", say, NULL}};

TADKA_PLUGIN(externals)
"#;

const PROGRAM: &str = r#"
import Test.Prop

data Colour = Red | Green
data Point = Point Float Colour

scale :: Int -> Int
scale external

origin :: String -> Point
origin external

anything :: String -> a
anything external

say :: String -> IO ()
say external

main :: Int
main = scale (1 ? 2)

scalesUp :: Prop
scalesUp = scale 2 -=- 20
"#;

fn build_plugin(scratch: &Scratch, name: &str, source: &str) {
    scratch.write("plugin.c", source);
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "plugin.c", "-o", name, "-I"]).arg(repository("tools/c/include"));
    assert!(cc.current_dir(scratch.path("")).status().unwrap().success());
}

fn scaling(factor: i32) -> String {
    format!("#define FACTOR {factor}\n{PLUGIN}")
}

fn prepared() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Main.curry", PROGRAM);
    build_plugin(&scratch, "ten.so", &scaling(10));
    scratch
}

#[test]
fn a_plugin_serves_every_command_that_runs_a_source() {
    let scratch = prepared();
    let with_plugin =
        |words: &[&str]| scratch.tadka(&[words, &["--plugin", "ten.so", "--plugin", "./ten.so"]].concat());
    assert_eq!(with_plugin(&["run", "Main.curry"]).success(), "10\n20\n");
    assert!(with_plugin(&["profile", "Main.curry"]).success().starts_with("10\n20\n"));
    assert!(with_plugin(&["test", "Main.curry"]).success().ends_with("1 passed, 0 failed\n"));
    let prompt = finish(scratch.command(&["repl", "Main.curry"]), b":set --plugin ten.so\n:cd ..\nscale 4\n");
    assert_eq!(prompt.success(), "40\n");

    let eval = |flags: &[&str], goal| with_plugin(&[&["eval", "--load", "Main.curry", goal], flags].concat());
    for flags in [&["-O0"][..], &["--native", "always"]] {
        assert_eq!(eval(flags, "origin \"\"").success(), "Point 1.5 Red\n");
        assert_eq!(eval(flags, "putStr \"a\" >> say \"\" >> putStr \"b\"").success(), "a\nb");
    }
    eval(&[], "origin \"x\"").assert_fails(1, "the result of the external `origin` has the wrong type in field 2");
    eval(&[], "scale (-1)").assert_fails(1, "it is negative");
    eval(&[], "anything \"\" :: Int").assert_fails(3, "the external operation `Main.anything` is not available");
    let search = "let n = anyOf [1 .. 30000] in scale n `mod` 100000 == 0 &> n";
    let mut answers = Vec::from_iter(eval(&["--jobs", "3"], search).success().lines().map(String::from));
    answers.sort();
    assert_eq!(answers, ["10000", "20000", "30000"]);
}

#[test]
fn an_artifact_may_need_a_plugin() {
    let scratch = prepared();
    scratch.tadka(&["build", "Main.curry", "-o", "main.tdk"]).assert_fails(3, "`Main.scale` is not available");
    scratch.tadka(&["build", "--plugin", "ten.so", "Main.curry", "-o", "main.tdk"]).success();
    scratch.tadka(&["build", "--external", "scale", "Main.curry", "-o", "named.tdk"]).success();
    assert!(scratch.read("main.tdk") == scratch.read("named.tdk"));
    assert!(scratch.tadka(&["info", "main.tdk"]).success().ends_with("host functions:\n  scale :: Int -> Int\n"));
    scratch.tadka(&["run", "main.tdk"]).assert_fails(3, "no plugin supplies `scale :: Int -> Int`");
    assert_eq!(scratch.tadka(&["run", "--plugin", "ten.so", "main.tdk"]).success(), "10\n20\n");

    let mut runner = Command::new(env!("CARGO_BIN_EXE_tadka-run"));
    runner.args(["--plugin", "ten.so", "main.tdk"]).current_dir(scratch.path(""));
    assert_eq!(finish(runner, &[]).success(), "10\n20\n");
    scratch.tadka(&["build", "--exe", "--plugin", "ten.so", "Main.curry", "-o", "main"]).success();
    assert_eq!(finish(Command::new(scratch.path("main")), &[]).success(), "10\n20\n");
}

#[test]
fn the_cache_keeps_nothing_of_a_plugin() {
    let scratch = prepared();
    let run = |flags: &[&str]| {
        let mut command = scratch.command(&[&["run", "Main.curry"], flags].concat());
        command.env("TADKA_CACHE", scratch.path("cache"));
        finish(command, &[])
    };
    assert_eq!(run(&["--plugin", "ten.so"]).success(), "10\n20\n");
    run(&[]).assert_fails(3, "`Main.scale` is not available");
    build_plugin(&scratch, "ten.so", &scaling(3));
    assert_eq!(run(&["--plugin", "ten.so"]).success(), "3\n6\n");
    build_plugin(&scratch, "ten.so", &scaling(3).replace("\"scale\"", "\"other\""));
    run(&["--plugin", "ten.so"]).assert_fails(3, "`Main.scale` is not available");
}

#[test]
fn the_sandbox_refuses_a_plugin_before_it_is_loaded() {
    let scratch = prepared();
    let marking =
        "#include <stdio.h>\n__attribute__((constructor)) static void mark(void) { fopen(\"loaded\", \"w\"); }";
    build_plugin(&scratch, "marking.so", marking);
    scratch.tadka(&["run", "--sandbox", "--plugin", "marking.so", "Main.curry"]).assert_fails(2, "--sandbox");
    assert!(!scratch.path("loaded").exists());
}

#[test]
fn a_bad_plugin_is_refused_with_the_reason() {
    let scratch = prepared();
    let run = |plugin| scratch.tadka(&["run", "--plugin", "ten.so", "--plugin", plugin, "Main.curry"]);
    run("missing.so").assert_fails(3, "cannot load the plugin `missing.so`");
    run("Main.curry").assert_fails(3, "cannot load the plugin `Main.curry`");
    for (source, reason) in [
        ("int nothing;".into(), "it has no function `tadka_plugin_entry`"),
        ("void *tadka_plugin_entry(void) { return 0; }".into(), "declined"),
        ("int *tadka_plugin_entry(void) { static int version = 2; return &version; }".into(), "for version 2"),
        (scaling(1), "`scale` is supplied already"),
        (scaling(1).replace("\"say\", say", "\"say\", NULL"), "the function for `say` is null"),
        (scaling(1).replace("\"say\"", "\"\\xff\""), "not valid UTF-8"),
        (scaling(1).replace("puts(", "void absent(const char *); absent("), "absent"),
    ] {
        build_plugin(&scratch, "bad.so", &source);
        run("bad.so").assert_fails(3, reason);
    }
}
