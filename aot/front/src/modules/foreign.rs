//! Names from Haskell, Prolog, C, Python and older Curry, and what to write for each.

use super::Namespace;
use crate::syntax::Symbol;

type Cures = &'static [(&'static [&'static str], &'static str)];

const COMMENT: &str = "a comment starts with `--`";

const VALUES: Cures = &[
    (&["undefined"], "write `failed`, which has no value, or `error \"...\"`, which stops the program"),
    (&["fromInteger"], "write `fromInt`"),
    (&["toInteger"], "write `toInt`; an `Int` has no bounds"),
    (&["fromRational"], "write `fromFloat`"),
    (&["toRational"], "write `toFloat`"),
    (&["subtract"], "write `(\\x -> x - n)`"),
    (&["<>"], "`++` joins lists, `mappend` any monoid, and `/=` is \"not equal\""),
    (&["traverse"], "write `mapM`"),
    (&["traverse_"], "write `mapM_`"),
    (&["foldMap"], "write `mconcat (map f xs)`"),
    (&["liftM"], "write `fmap`"),
    (&["<&>"], "write `<$>`, with the function on its left"),
    (&["guard"], "a rule has guards after `|`; for a monad, write `if condition then return () else empty`"),
    (&["mzero"], "write `empty`"),
    (&["mplus"], "write `<|>`"),
    (&["deepseq", "force"], "`$!!` and `normalForm` evaluate a value in full"),
    (&["readLn"], "write `fmap read getLine`"),
    (&["interact"], "write `getContents >>= putStr . f`, with `import System.IO`"),
    (&["printf"], "join the parts with `++` and `show`, and print them with `putStrLn`"),
    (&["genericLength"], "write `fromInt (length xs)`"),
    (&["gcd", "lcm"], "the Prelude lacks it; `gcd a b = if b == 0 then abs a else gcd b (mod a b)` defines `gcd`"),
    (&["swap"], "write `\\(a, b) -> (b, a)`"),
    (&["^^"], "write `**`, or `^` for a natural exponent"),
    (&["throwIO", "throw", "raise"], "`error` and `ioError` raise an error"),
    (&["exitWith", "exitFailure", "exitSuccess"], "`exitWith` is in `System.Process`, of the package `process`"),
    (&["isLetter"], "write `isAlpha`"),
    (&["!=", "!==", "=/=", "~=", "=\\=", "\\==", "\\="], "write `/=`"),
    (&["=<"], "write `<=`"),
    (&["is"], "name a value with `where x = ...`, or unify with `=:=`"),
    (&["findall", "bagof", "setof"], "`Control.Search.SetFunctions` collects values: `sortValues (set1 f x)`"),
    (&["write", "writeln", "println", "puts"], "`putStrLn` prints a string, and `print` any value"),
    (&["nl"], "write `putStrLn \"\"`"),
    (&["append"], "write `++`"),
    (&["true"], "write `True`"),
    (&["false"], "write `False`"),
    (&["None", "NULL"], "a value that may be missing is `Nothing` or `Just x`"),
    (&["Some"], "write `Just`"),
    (&["nil"], "write `[]`"),
    (&["len", "strlen"], "write `length`"),
    (&["str", "toString"], "write `show`"),
    (&["int"], "`read` makes an `Int` of a string, and `truncate` of a `Float`"),
    (&["float", "i2f"], "`fromInt` makes a `Float` of an `Int`"),
    (&["range"], "write `[0 .. n - 1]`"),
    (&["enumerate"], "write `zip [0 ..]`"),
    (&["reduce"], "write `foldl` or `foldr`"),
    (&["pow"], "write `^`, or `**` for a `Float` exponent"),
    (&["lambda"], "write `\\x -> ...`"),
    (&["for", "while"], "there are no loops: use recursion, `map`, or `mapM_` for actions"),
    (&["%"], "for a remainder write `` `mod` ``; a comment starts with `--`"),
    (&["//"], "to divide whole numbers write `` `div` ``; a comment starts with `--`"),
    (&["/*"], COMMENT),
    (&["#"], "a comment starts with `--`; the operator `#` is in `Test.Prop`"),
    (&["!"], "`xs !! n` is an element of a list; `Data.Vector` has `!` for vectors"),
    (&["+=", "-=", "*=", ":="], "a variable never changes; give the new value a new name, with `let`"),
    (&["+.", "-.", "*.", "/."], "leave out the dot: the same operators serve `Int` and `Float`"),
    (&["mapIO"], "this is an older name; write `mapM`"),
    (&["mapIO_"], "this is an older name; write `mapM_`"),
    (&["sequenceIO"], "this is an older name; write `sequence`"),
    (&["sequenceIO_"], "this is an older name; write `sequence_`"),
    (&["done"], "this is an older name; write `return ()`"),
];

const TYPES: Cures = &[
    (
        &[
            "Integer", "Natural", "Word", "Word8", "Word16", "Word32", "Word64", "Int8", "Int16", "Int32", "Int64",
            "Long",
        ],
        "write `Int`, which has no bounds",
    ),
    (&["Double", "Rational"], "write `Float`, which has double precision"),
    (&["Boolean"], "write `Bool`"),
    (&["Str"], "write `String`"),
    (&["List"], "the type of lists is written `[a]`"),
    (&["Unit", "Void"], "write `()`"),
    (&["Option", "Optional"], "write `Maybe`"),
    (&["Semigroup"], "Curry has only `Monoid`, with `mempty` and `mappend`"),
    (&["MonadPlus"], "write `Alternative`"),
    (&["Foldable", "Traversable"], "Curry lacks this class: `foldr`, `length` and `mapM` work on lists"),
    (&["Generic", "Typeable", "NFData", "Hashable", "Ix"], "Curry has no such class; leave it out"),
];

/// What to write in place of a name that another language has.
pub(super) fn cure(namespace: Namespace, name: Symbol) -> Option<&'static str> {
    let cures = match namespace {
        Namespace::Values => VALUES,
        Namespace::Types => TYPES,
    };
    cures.iter().find(|(names, _)| names.contains(&name.as_str())).map(|&(_, cure)| cure)
}

/// Whether the name is syntax in another language, so that the rest of its line is not Curry.
pub fn is_foreign_syntax(name: Symbol) -> bool {
    matches!(name.as_str(), "//" | "/*" | "#" | "%" | "lambda" | "for" | "while")
}
