//! `tadka doc`, and `:doc` at the prompt.

mod harness;

use harness::{Scratch, finish, repository};
use std::collections::{BTreeMap, BTreeSet};

const SHAPES: &str = "\
------------------------------
--- Plane figures. They are flat.
---
--- @author Nobody
--- Version : 1
------------------------------

module Shapes (Shape (..), Box (..), Sized (..), Corner, area, double, (<+>), low, high, token, Secret, fromMaybe) where

import Data.Maybe (fromMaybe)
import Inner

infixl 6 <+>

--- A figure.
--- @cons Dot - has no size
data Shape
  = Square Int -- ^ by its side
  | Dot
  -- | by its two sides
  | Int :* Int
  deriving Eq

{- | A container
     of one figure. -}
data Box = Box
  { content :: Shape -- ^ what is inside
  -- | in metres
  , width, depth :: Int
  , label :: Maybe String, mass :: Float -- ^ in grams
  }

--- | A point.
type Corner = (Int, Int)

-- | What has a size.
class Eq a => Sized a where
  -- | How large it is.
  size :: a -> Int
  weight :: a -> Int
  -- ^ How heavy it is.

instance Sized Shape where
  size = area
  weight _ = 0

--- The area of a `Shape`:
--- - zero for a dot
--- - else more
---
---     area Dot == 0
---
--- @param shape - any figure
--- @return its area
area :: Shape -> Int
area shape = case shape of
  Square side -> side * side
  _ -> 0

-- | Twice
--   as much.
--
--    > double 2
double x = x + x

-- | Adds areas.
(<+>) :: Shape -- ^ the first
      -> Shape -- ^ the second
      -> Int
one <+> other = area one + area other

--- The bounds.
low, high :: Int
low = 0
high = 9

------------------------------
--- A section
------------------------------

-- An ordinary comment.
token :: Token
token = Token

--- A direction.
data Side = Up | Down

--- Not exported.
private :: Int
private = 1
";

fn package() -> Scratch {
    let scratch = Scratch::new();
    let manifest = r#"{"name": "shapes", "version": "1.0.0", "exportedModules": ["Shapes", "Index"],
        "dependencies": {"units": ">= 1.0.0"}}"#;
    scratch.write("package.json", manifest).write("src/Shapes.curry", SHAPES);
    scratch.write("src/Inner.curry", "module Inner where\n--- Opaque.\ndata Secret = Secret\ndata Token = Token\n");
    scratch.write("src/Index.lcurry", "Prose.\n\n> import Units\n> --- One\n> --- metre.\n> metre = Metres 1\n");
    scratch.write(".cpm/packages/units-1.0.0/package.json", r#"{"name": "units", "version": "1.0.0"}"#);
    scratch.write(".cpm/packages/units-1.0.0/src/Units.curry", "module Units where\ndata Length = Metres Int\n");
    scratch
}

type Pages = BTreeMap<String, String>;

fn pages(scratch: &Scratch, folder: &str) -> Pages {
    let files = std::fs::read_dir(scratch.path(folder)).unwrap().map(Result::unwrap);
    files.map(|file| (file.file_name().into_string().unwrap(), std::fs::read_to_string(file.path()).unwrap())).collect()
}

fn attributes<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    page.split(&format!(" {name}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

/// The number of links.
fn check_links(pages: &Pages) -> usize {
    let mut anchors = BTreeSet::new();
    for (name, page) in pages {
        for id in attributes(page, "id") {
            assert!(anchors.insert(format!("{name}#{id}")), "{name} has `{id}` twice");
        }
    }
    let mut count = 0;
    for (name, page) in pages {
        for link in ["href", "src", "action"].into_iter().flat_map(|attribute| attributes(page, attribute)) {
            let whole = if link.starts_with('#') { format!("{name}{link}") } else { link.into() };
            assert!(pages.contains_key(&whole) || anchors.contains(&whole), "{name} links to {link}");
            count += 1;
        }
    }
    count
}

/// An entry up to its first member.
fn entry<'a>(page: &'a str, id: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("<section id=\"{id}\">")).unwrap_or_else(|| panic!("no entry {id}"));
    rest.split("section").next().unwrap()
}

#[test]
fn a_package_has_linked_pages_for_what_it_exports() {
    let scratch = package();
    scratch.tadka(&["doc"]).success();
    let written = pages(&scratch, "cdoc");
    check_links(&written);
    let page = &written["Shapes.html"];
    let instance = r#"instance <a href="Shapes.html#t.Sized">Sized</a> <a href="Shapes.html#t.Shape">Shape</a>"#;
    for (id, expected) in [
        ("v.area", r#"area :: <a href="Shapes.html#t.Shape">Shape</a> -&gt; <a href="Prelude.html#t.Int">Int</a>"#),
        ("v.area", "<p>The area of a <code>Shape</code>:</p>\n<ul>\n<li>zero for a dot</li>\n<li>else more</li>"),
        ("v.area", "<pre>area Dot == 0</pre>"),
        ("v.area", "<b>Parameter <code>shape</code></b> any figure"),
        ("v.area", "Shapes-source.html#L55"),
        ("v.double", r#"double :: <a href="Prelude.html#t.Num">Num</a> a =&gt; a -&gt; a"#),
        ("v.double", "<p>Twice as much.</p>\n<pre>double 2</pre>"),
        ("v.-3c--2b--3e-", "infixl 6 &lt;+&gt;"),
        ("v.-3c--2b--3e-", "<li><code>Shape</code>: the second</li>"),
        ("v.token", "Inner-source.html#L4"),
        ("v.fromMaybe", r#"From <a href="Data.Maybe.html">"#),
        ("t.Secret", "Opaque."),
        ("t.Corner", "type Corner = (<a "),
        ("t.Sized", r#"class <a href="Prelude.html#t.Eq">Eq</a> a =&gt; Sized a"#),
        ("v.size", "size :: a -&gt; "),
    ] {
        assert!(entry(page, id).contains(expected), "{id} lacks {expected}:\n{}", entry(page, id));
    }
    assert_eq!(page.matches(instance).count(), 2);
    assert!(page.contains("<b>Author</b> Nobody") && !page.contains("private"));
    assert!(page.contains("<b>Version</b> 1"));
    assert!(written["Shapes-source.html"].contains("<a href=\"#L55\"></a>area :: Shape"));
    assert!(written["Prelude.html"].contains("Shapes.html#t.Shape"));
    assert!(!written.contains_key("Inner.html"));
    let literate = entry(&written["Index-2.html"], "v.metre");
    assert!(literate.contains("Units.html#t.Length") && literate.contains("<p>One metre.</p>"), "{literate}");
    assert!(written["index.html"].contains("<td>Plane figures.</td>"));
    assert!(written["search.html"].contains("<a href=\"Shapes.html#v.width\">width</a>"));

    let elsewhere = package();
    elsewhere.tadka(&["doc", elsewhere.path("").to_str().unwrap(), "-o", "other"]).success();
    assert!(pages(&elsewhere, "other") == written);
}

#[test]
fn the_library_has_no_broken_link() {
    let scratch = Scratch::new();
    scratch.tadka(&["doc", "--library"]).success();
    let written = pages(&scratch, "cdoc");
    assert!(check_links(&written) > 10_000);
    assert!(entry(&written["Prelude.html"], "v.map").contains("Prelude.Lists-source.html#L"));
    assert!(written.contains_key("Control.Search.SetFunctions.html"));
}

#[test]
fn a_comment_stays_text() {
    let hostile = "<script>alert(1)</script> <img src=x onerror=\"y\"> [a](javascript:b) &amp; </pre>";
    let forms = ["{}", "`{}`", "- {}", "    {}", "> {}", "```{}\n--- {}\n--- ```", "@param <script> {}", "é`"];
    let comment = String::from_iter(forms.map(|form| format!("--- {}\n---\n", form.replace("{}", hostile))));
    let scratch = Scratch::new();
    scratch.write("a#&b.curry", format!("{comment}\n{comment}it = \"<script>\"\n"));
    scratch.tadka(&["doc", "a#&b.curry"]).success();
    let written = pages(&scratch, "cdoc");
    check_links(&written);
    for name in ["a__b.html", "a__b-source.html", "index.html"] {
        let page = &written[name];
        assert!(page.contains("&lt;script&gt;alert(1)") && page.contains("&amp;amp; &lt;/pre&gt;"), "{page}");
        assert!(!page.contains("<script") && !page.contains("<img"), "{page}");
    }
}

#[test]
fn a_source_that_is_refused_leaves_nothing() {
    let scratch = Scratch::new();
    scratch.write("Good.curry", "one = 1\n").write("Bad.curry", "two = absent\n");
    scratch.write("Asks.curry", "{-# OPTIONS_FRONTEND -F --pgmF=rewriter #-}\nthree = 3\n");
    scratch.tadka(&["doc", "Good.curry", "Bad.curry"]).assert_fails(3, "Bad.curry:1:7");
    scratch.tadka(&["doc", "Asks.curry"]).assert_fails(3, "rewriter");
    scratch.tadka(&["doc"]).assert_fails(2, "a PATH is needed");
    assert!(!scratch.path("cdoc").exists());
}

#[test]
fn the_prompt_shows_each_form_of_comment() {
    let cases = [
        ("Shape", "data Shape\n  A figure.\n  @cons Dot - has no size"),
        ("Square", "Square :: Int -> Shape\n  by its side"),
        ("Dot", "Dot :: Shape\n  has no size"),
        (":*", "(:*) :: Int -> Int -> Shape\n  by its two sides"),
        (
            "Box",
            "data Box\n  A container\n  of one figure.\nBox :: Shape -> Int -> Int -> Maybe String -> Float -> Box",
        ),
        ("content", "content :: Box -> Shape\n  what is inside"),
        ("width depth", "width :: Box -> Int\n  in metres\ndepth :: Box -> Int\n  in metres"),
        ("label mass", "label :: Box -> Maybe String\nmass :: Box -> Float\n  in grams"),
        ("Corner", "type Corner = (Int, Int)\n  A point."),
        ("Sized", "class Sized a\n  What has a size."),
        ("size", "size :: Sized a => a -> Int\n  How large it is."),
        ("weight", "weight :: Sized a => a -> Int\n  How heavy it is."),
        ("low high", "low :: Int\n  The bounds.\nhigh :: Int\n  The bounds."),
        ("Up", "Up :: Side\n  A direction."),
        ("token", "token :: Token"),
        ("private", "private :: Int\n  Not exported."),
    ];
    let input = String::from_iter(cases.map(|(names, _)| format!(":doc {names}\n")));
    let ending = finish(package().command(&["repl", "src/Shapes.curry"]), input.as_bytes());
    assert_eq!(ending.success(), String::from_iter(cases.map(|(_, answer)| format!("{answer}\n"))));
}

#[test]
fn the_prompt_knows_the_library() {
    let ending = finish(Scratch::new().command(&["repl"]), b":doc not\n:doc absent\n");
    let source = std::fs::read_to_string(repository("aot/front/base/Prelude/Basics.curry")).unwrap();
    let above = source.split_once("\nnot ::").unwrap().0.rsplit("\n\n").next().unwrap();
    let comment = String::from_iter(above.lines().filter_map(|line| Some(format!(" {}\n", line.strip_prefix("---")?))));
    assert_eq!(ending.output, format!("not :: Bool -> Bool\n{comment}"));
    assert!(ending.errors.contains("`absent` is not in scope"), "{}", ending.errors);
}
