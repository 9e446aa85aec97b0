//! Where a module that is missing can be had, or what has taken its place.

use super::{base, closest};
use crate::syntax::Symbol;
use crate::syntax::ast::Ident;
use crate::{Code, Diagnostic};

/// Each line has the name of a public package, and modules that it exports.
const PACKAGES: &str = include_str!("packages.txt");

/// Modules, each with the names that its operations had in Curry 2 and in older packages.
const OLDER_NAMES: &[(&[&str], &[&str])] = &[
    (&["Control.Search.SetFunctions"], &["Control.SetFunctions", "SetFunctions"]),
    (
        &["Control.Search.AllValues", "Control.Search.Unsafe"],
        &["Control.AllValues", "Control.AllSolutions", "Control.Findall", "AllSolutions", "Findall"],
    ),
    (&["Control.Search.SearchTree"], &["Control.SearchTree", "Control.ValueSequence", "SearchTree", "ValueSequence"]),
    (&["Control.Search.SearchTree.Generators"], &["Control.SearchTree.Generators", "SearchTreeGenerators"]),
    (&["Control.Search.SearchTree.Traversal"], &["Control.SearchTree.Traversal", "SearchTreeTraversal"]),
    (&["Control.Search.SearchTree.Unsafe"], &["Control.SearchTree.Unsafe", "UnsafeSearchTree"]),
    (&["Curry.Compiler.Distribution"], &["Language.Curry.Distribution", "Distribution"]),
    (&["Control.Monad"], &["Monad"]),
    (&["Control.Monad.Trans.State"], &["State"]),
    (&["Data.Array"], &["Array"]),
    (&["Data.Char"], &["Char"]),
    (&["Data.Either"], &["Either"]),
    (&["Data.FiniteMap"], &["FiniteMap"]),
    (&["Data.Function"], &["Function"]),
    (&["Data.Global"], &["Global", "GlobalVariable"]),
    (&["Data.IORef", "System.IOExts"], &["IOExts"]),
    (&["Data.List"], &["List", "Sort"]),
    (&["Data.Maybe"], &["Maybe"]),
    (&["Data.Queue"], &["Dequeue"]),
    (&["Data.Set.RBTree"], &["SetRBT"]),
    (&["Data.Table.RBTree"], &["TableRBT"]),
    (&["Data.Time"], &["Time"]),
    (&["Debug.Trace"], &["Debug"]),
    (&["FlatCurry.Types", "FlatCurry.Files"], &["FlatCurry"]),
    (&["AbstractCurry.Types", "AbstractCurry.Files"], &["AbstractCurry"]),
    (&["Graphics.UI"], &["GUI"]),
    (&["HTML.Base"], &["HTML"]),
    (&["Numeric"], &["ReadNumeric", "Read"]),
    (&["System.Console.ANSI.Codes"], &["AnsiCodes"]),
    (&["System.Console.GetOpt"], &["GetOpt"]),
    (&["System.Directory"], &["Directory"]),
    (&["System.Directory", "System.FilePath"], &["FileGoodies"]),
    (&["System.Environment", "System.CPUTime", "System.Process"], &["System"]),
    (&["System.FilePath"], &["FilePath"]),
    (&["System.IO"], &["IO"]),
    (&["System.IO.Unsafe"], &["Unsafe"]),
    (&["System.Random"], &["Random"]),
    (&["Text.Pretty"], &["Pretty"]),
    (&["Text.Show"], &["ShowS"]),
];

/// Modules that do the work of some of Haskell's.
const HASKELL_NAMES: &[(&str, &[&str])] = &[
    ("Control.Monad.Trans.Class", &["Control.Monad.Trans"]),
    ("Control.Monad.Trans.Cont", &["Control.Monad.Cont"]),
    ("Control.Monad.Trans.Except", &["Control.Monad.Except", "Control.Monad.Error"]),
    ("Control.Monad.Trans.Reader", &["Control.Monad.Reader"]),
    ("Control.Monad.Trans.State", &["Control.Monad.State"]),
    ("Control.Monad.Trans.Writer", &["Control.Monad.Writer"]),
    ("Control.Monad", &["Data.Traversable"]),
    ("Data.Format", &["Text.Printf"]),
    ("Data.Functor.Identity", &["Control.Monad.Identity"]),
    ("Data.IORef", &["Data.STRef", "Control.Monad.ST"]),
    ("Data.List", &["Data.List.Split", "Data.List.NonEmpty"]),
    ("Data.Map", &["Data.IntMap", "Data.HashMap"]),
    ("Data.Monoid", &["Data.Semigroup"]),
    ("Data.Queue", &["Data.Sequence"]),
    ("Data.Set", &["Data.IntSet", "Data.HashSet"]),
    ("Data.Time", &["Data.Time.Clock", "Data.Time.Calendar"]),
    ("Data.Tuple.Extra", &["Data.Tuple"]),
    ("Data.Vector.Mutable", &["Data.Array.IO", "Data.Array.ST", "Data.Array.MArray"]),
    ("Data.Vector.Unboxed", &["Data.Array.Unboxed"]),
    ("DetParse", &["Text.Parsec", "Text.Megaparsec", "Text.ParserCombinators.Parsec", "Text.ParserCombinators.ReadP"]),
    ("JSON.Data", &["Data.Aeson"]),
    ("System.Process", &["System.Exit"]),
    ("Test.Prop", &["Test.QuickCheck", "Test.HUnit", "Test.Hspec"]),
    ("Text.Pretty", &["Text.PrettyPrint", "Prettyprinter"]),
];

/// What the Prelude has in place of some modules.
const IN_THE_PRELUDE: &[(&str, &[&str])] = &[
    ("`Float` with its arithmetic, `sqrt`, `fromInt` and `round`", &["Float"]),
    ("`Int`, which has no bounds, with `abs`, `even`, `odd` and `^`", &["Integer", "Data.Int", "Data.Word"]),
    ("`catch`, `ioError` and `userError`", &["Control.Exception", "System.IO.Error"]),
    ("`$!!` and `normalForm`", &["Control.DeepSeq"]),
    ("`Functor`, `fmap` and `<$>`", &["Data.Functor"]),
    ("`MonadFail` and `fail`", &["Control.Monad.Fail"]),
    ("`lines`, `words`, `unlines` and `unwords`", &["Data.String"]),
    ("`Bool` and its operations", &["Data.Bool"]),
];

/// Each module of a public package, with that package.
fn package_modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = PACKAGES.lines().filter_map(|line| line.split_once(' '));
    lines.flat_map(|(package, modules)| modules.split(' ').map(move |module| (module, package)))
}

fn package_of(module: &str) -> Option<&'static str> {
    package_modules().find(|&(known, _)| known == module).map(|(_, package)| package)
}

fn with_package(module: &str) -> String {
    match package_of(module) {
        Some(package) => format!("`{module}` of the package `{package}` (`tadka add {package}`)"),
        None => format!("`{module}`"),
    }
}

fn advice(name: Symbol) -> Option<String> {
    let text = name.as_str();
    if let Some(package) = package_of(text) {
        return Some(format!("it is in the package `{package}`; in your own package, run `tadka add {package}`"));
    }
    if let Some((present, _)) = OLDER_NAMES.iter().find(|(_, former)| former.contains(&text)) {
        let present: Vec<String> = present.iter().copied().map(with_package).collect();
        return Some(format!("this is an older name; import {}", present.join(" or ")));
    }
    if let Some((contents, _)) = IN_THE_PRELUDE.iter().find(|(_, modules)| modules.contains(&text)) {
        return Some(format!("leave the import out: the Prelude has {contents}"));
    }
    let stem = text.trim_end_matches(".Strict").trim_end_matches(".Lazy");
    let nearest = HASKELL_NAMES.iter().find(|(_, theirs)| theirs.contains(&stem)).map(|&(ours, _)| ours);
    let is_known = base::has_module(Symbol::new(stem)) || package_of(stem).is_some();
    if let Some(ours) = nearest.or((stem != text && is_known).then_some(stem)) {
        return Some(format!("this is Haskell's name; the nearest in Curry is {}", with_package(ours)));
    }
    let library = base::module_names().map(|name| Symbol::new(&name));
    let known: Vec<Symbol> = library.chain(package_modules().map(|(module, _)| Symbol::new(module))).collect();
    let suffix = format!(".{name}");
    let similar = known.iter().copied().find(|module| module.as_str().ends_with(&suffix));
    similar.or_else(|| closest(name, known)).map(|module| format!("did you mean {}?", with_package(module.as_str())))
}

pub(super) fn missing_module(name: Ident) -> Diagnostic {
    let file = name.symbol.as_str().replace('.', "/");
    Diagnostic::new(Code::UnknownModule, name.span, format!("there is no module `{}`", name.symbol))
        .note(format!("it is not in the base library, and no folder for imports holds `{file}.curry`"))
        .advise(advice(name.symbol))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_module_that_is_offered_exists() {
        let older = OLDER_NAMES.iter().flat_map(|(present, _)| present.iter());
        for &module in older.chain(HASKELL_NAMES.iter().map(|(ours, _)| ours)) {
            assert!(base::has_module(Symbol::new(module)) || package_of(module).is_some(), "{module}");
        }
    }
}
