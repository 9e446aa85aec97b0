//! A driver that serves many programs, and a prompt, check each module once and say what a fresh driver says.

use std::collections::BTreeMap;
use tadka_front::{Diagnostic, Driver, Goal, Loader, Options, Prompt, Query, Source};

#[derive(Default)]
struct Files(BTreeMap<String, String>);

impl Loader for Files {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        Ok(self.0.get(module).map(|text| Source { path: format!("{module}.curry"), bytes: text.clone().into() }))
    }
}

impl Files {
    fn of(modules: &[(&str, &str)]) -> Files {
        Files(modules.iter().map(|&(name, text)| (name.into(), text.into())).collect())
    }

    /// `M0`, and further modules that each import the one before.
    fn chain(first: &str, count: usize) -> Files {
        let module = |at: usize| match at {
            0 => first.into(),
            _ => format!("import M{}\ndata T{at} = T{at} deriving Show\nf{at} = f{}", at - 1, at - 1),
        };
        Files((0..count).map(|at| (format!("M{at}"), module(at))).collect())
    }

    fn check(&mut self, driver: &mut Driver, module: &str) -> Vec<String> {
        let file = self.load(module).unwrap().unwrap();
        driver.check(file, self, &Options::default()).iter().map(Diagnostic::to_json).collect()
    }
}

#[test]
fn each_module_is_checked_once() {
    // The Prelude is one more.
    for (first, checked) in [("f0 = True", 21), ("import Data.Char\nf0 = True", 22), ("f0 = absent", 21)] {
        let (mut files, mut driver) = (Files::chain(first, 20), Driver::default());
        for at in (0..20).map(|at| at * 7 % 20) {
            assert_eq!(files.check(&mut driver, &format!("M{at}")).len(), usize::from(first.ends_with("absent")));
        }
        assert_eq!(driver.modules_checked(), checked, "{first}");
    }
}

#[test]
fn an_orphan_instance_that_a_module_has_no_use_for_costs_no_second_check() {
    let (mut files, mut driver) = (Files::chain("f0 = True", 20), Driver::default());
    files.0.insert("Orphan".into(), "instance Show (a -> b) where show _ = []".into());
    files.0.insert("Main".into(), "import Orphan\nimport M19".into());
    assert!(files.check(&mut driver, "M19").is_empty() && files.check(&mut driver, "Main").is_empty());
    assert_eq!(driver.modules_checked(), 23);
}

#[test]
fn tests_share_their_imports() {
    let checked_for = |roots: std::ops::Range<usize>| {
        let (mut files, mut driver) = (Files::chain("f0 = True", 20), Driver::default());
        for at in roots {
            let file = files.load(&format!("M{at}")).unwrap().unwrap();
            let goal = Goal::Properties {
                file,
                default_type: "Int".into(),
                is_ground: false,
                ignores_det: false,
                marks_rules: false,
            };
            driver.compile(goal, &mut files, &Options::default()).unwrap();
        }
        driver.modules_checked()
    };
    // A runner is two modules.
    assert_eq!(checked_for(0..20), checked_for(19..20) + 19 * 2);
}

#[test]
fn the_messages_for_a_file_do_not_depend_on_those_checked_before() {
    let mut files = Files::of(&[
        ("Orphan", "instance Show (a -> b) where show _ = []"),
        ("Twin", "instance Show (a -> b) where show _ = \"twin\""),
        ("User", "user = show not"),
        ("Lucky", "import Orphan\nimport User"),
        ("Clash", "import Twin\nimport Orphan"),
        ("Class", "class Convert a b | a -> b where convert :: a -> b"),
        ("ToBool", "import Class\ninstance Convert Char Bool where convert _ = True"),
        ("ToInt", "import Class\ninstance Convert Char Int where convert _ = 1"),
        ("Rivals", "import ToInt\nimport ToBool"),
        ("Exporter", "data Colour = Yellow\nhelper = 1"),
        ("Forgetful", "x = helper"),
        ("Advised", "import Exporter\nimport Forgetful"),
        ("Typo", "f Yelow = 1"),
        ("Unparsed", "x = ("),
        ("Lost", "import Absent"),
        ("Broken", "import Unparsed\nimport Lost\nimport Forgetful\nimport Absent\nimport Exporter (nothing)"),
        ("Hen", "import Egg"),
        ("Egg", "import Hen"),
    ]);
    let pragma = "{-# LANGUAGE MultiParamTypeClasses, FunctionalDependencies #-}\n";
    files.0.values_mut().for_each(|text| text.insert_str(0, pragma));
    let names: Vec<String> = files.0.keys().cloned().collect();
    let alone: Vec<_> = names.iter().map(|name| files.check(&mut Driver::default(), name)).collect();
    assert_eq!(alone.iter().filter(|messages| messages.is_empty()).count(), 7);
    for first in &names {
        let mut driver = Driver::default();
        files.check(&mut driver, first);
        for (name, expected) in names.iter().zip(&alone).chain(names.iter().zip(&alone).rev()) {
            assert_eq!(&files.check(&mut driver, name), expected, "{name}, with {first} first");
        }
    }
}

#[test]
fn a_file_that_has_changed_is_checked_again_with_its_importers() {
    let (mut files, mut driver) = (Files::chain("f0 = True", 2), Driver::default());
    assert!(files.check(&mut driver, "M1").is_empty());
    files.0.insert("M0".into(), "other = True".into());
    assert!(files.check(&mut driver, "M1")[0].contains("`f0` is not in scope"));
}

#[test]
fn a_name_is_found_among_many_imports() {
    let mut files =
        Files((0..50).map(|at| (format!("M{at}"), format!("data T{at} = T{at}\nf{at} = 1\nall' = 2"))).collect());
    let imports: String = (1..50).map(|at| format!("import M{at}\n")).collect();
    for (body, message) in [("(f49, T7 :: T7, Q.f0, M3.all')", ""), ("f0", "`Q.f0`"), ("all'", "both `M1` and `M2`")] {
        files.0.insert("Main".into(), format!("import qualified M0 as Q\n{imports}main = {body}"));
        let messages = files.check(&mut Driver::default(), "Main").concat();
        assert!(messages.contains(message) && messages.is_empty() == message.is_empty(), "{body}: {messages}");
    }
}

#[test]
fn the_prompt_checks_each_entry_once() {
    let (mut files, options) = (Files::chain("f0 = True", 5), Options::default());
    let mut prompt = Prompt::open(files.load("M4").unwrap(), &mut files, &options).unwrap();
    prompt.enter("g = f4", &mut files, &options).unwrap();
    assert!(prompt.new_names().contains(&"M3.f3".into()));
    let before = prompt.modules_checked();
    for at in 0..50 {
        prompt.enter(&format!("g{at} = not g"), &mut files, &options).unwrap();
        prompt.enter("g = f3", &mut files, &options).unwrap();
        prompt.compile("g0 && g", &options).unwrap();
        assert_eq!(prompt.ask(&Query::Type("g".into()), &mut files, &options).unwrap(), ["g :: Bool"]);
        assert_eq!(prompt.new_names(), [format!("g{at}"), "g".into()]);
    }
    assert_eq!(prompt.modules_checked(), before + 100);
}
