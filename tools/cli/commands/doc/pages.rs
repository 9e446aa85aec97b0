//! The files of the documentation. All lie in one folder.

use super::markup;
use crate::escaping::as_html;
use tadka_aot::reference::{Code, Group, Item, Kind, Listing, Module, Reference, Target};

/// Each file's name and text.
pub fn files(title: &str, reference: &Reference) -> Vec<(String, String)> {
    let page = |name: &str, heading: &str, body: String| (format!("{name}.html"), frame(title, heading, &body));
    let mut files = vec![
        ("style.css".into(), include_str!("style.css").into()),
        ("search.js".into(), include_str!("search.js").into()),
    ];
    for listing in &reference.listings {
        files.push(page(&format!("{}-source", listing.page), &format!("Source of {}", listing.name), source(listing)));
    }
    files.extend(reference.modules.iter().map(|one| page(&one.page, &one.name, module(one))));
    files.push(page("search", "Names", names(&reference.modules)));
    files.push(page("index", title, index(&reference.modules)));
    files
}

fn frame(title: &str, heading: &str, body: &str) -> String {
    let (title, heading) = (as_html(title), as_html(heading));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{heading}</title>
<link rel="stylesheet" href="style.css">
</head>
<body>
<header>
<a href="index.html">{title}</a>
<a href="search.html">Names</a>
<form action="search.html"><input type="search" name="name" placeholder="Search by name" aria-label="Search by name"></form>
</header>
<main>
<h1>{heading}</h1>
{body}</main>
</body>
</html>
"#
    )
}

/// Types and values have names of their own, and an operator is spelt by its code points.
fn anchor(kind: Kind, name: &str) -> String {
    let spell = |character: char| match character {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => character.to_string(),
        _ => format!("-{:x}-", u32::from(character)),
    };
    let namespace = if matches!(kind, Kind::Type | Kind::Class) { 't' } else { 'v' };
    format!("{namespace}.{}", String::from_iter(name.chars().map(spell)))
}

fn link(target: &Target, text: &str) -> String {
    let address = match target {
        Target::Type { page, name } => format!("{page}.html#{}", anchor(Kind::Type, name)),
        Target::Line { page, line } => format!("{page}-source.html#L{line}"),
    };
    format!("<a href=\"{address}\">{}</a>", as_html(text))
}

fn code(code: &Code) -> String {
    let piece =
        |(text, target): &(String, Option<Target>)| target.as_ref().map_or_else(|| as_html(text), |it| link(it, text));
    format!("<code>{}</code>", String::from_iter(code.iter().map(piece)))
}

fn source_link(source: Option<&Target>) -> String {
    source.map_or(String::new(), |target| format!("<span class=\"source\">{}</span>", link(target, "source")))
}

fn module(module: &Module) -> String {
    let mut html = format!("{}\n{}", source_link(module.source.as_ref()), markup::html(&module.comment));
    html += "<nav aria-label=\"Contents\">\n";
    for item in &module.items {
        html += &format!("<a href=\"#{}\">{}</a>\n", anchor(item.kind, &item.name), as_html(&item.name));
    }
    html + "</nav>\n" + &String::from_iter(module.items.iter().map(entry))
}

fn entry(item: &Item) -> String {
    let mut html = format!(
        "<section id=\"{}\">\n<div class=\"declaration\">{}{}</div>\n",
        anchor(item.kind, &item.name),
        code(&item.declaration),
        source_link(item.source.as_ref()),
    );
    if let Some(fixity) = &item.fixity {
        html += &format!("<p class=\"note\"><code>{}</code></p>\n", as_html(fixity));
    }
    if let Some((name, page)) = &item.origin {
        html += &format!("<p class=\"note\">From <a href=\"{page}.html\">{}</a></p>\n", as_html(name));
    }
    html += &markup::html(&item.comment);
    for (kind, heading) in [(Kind::Constructor, "Constructors"), (Kind::Field, "Fields"), (Kind::Method, "Methods")] {
        let members = String::from_iter(item.members.iter().filter(|member| member.kind == kind).map(entry));
        if !members.is_empty() {
            html += &format!("<h2>{heading}</h2>\n{members}");
        }
    }
    if !item.instances.is_empty() {
        let rows = String::from_iter(item.instances.iter().map(|instance| format!("<li>{}</li>\n", code(instance))));
        let state = if item.instances.len() <= 12 { " open" } else { "" };
        html += &format!("<details{state}><summary>Instances</summary>\n<ul>\n{rows}</ul>\n</details>\n");
    }
    html + "</section>\n"
}

fn source(listing: &Listing) -> String {
    let line = |(number, line)| format!("<span id=\"L{number}\"><a href=\"#L{number}\"></a>{}</span>\n", as_html(line));
    format!("<pre class=\"listing\">{}</pre>\n", String::from_iter((1..).zip(listing.text.split('\n')).map(line)))
}

fn index(modules: &[Module]) -> String {
    let row = |module: &Module| {
        let (name, summary) = (as_html(&module.name), markup::summary(&module.comment));
        format!("<tr><td><a href=\"{}.html\">{name}</a></td><td>{summary}</td></tr>\n", module.page)
    };
    let mut html = String::new();
    for (group, heading) in [(Group::Requested, "Modules"), (Group::Imported, "Imported"), (Group::Library, "Built in")]
    {
        let rows = String::from_iter(modules.iter().filter(|module| module.group == group).map(row));
        if !rows.is_empty() {
            html += &format!("<h2>{heading}</h2>\n<table>\n{rows}</table>\n");
        }
    }
    html
}

/// Every name, for `search.js` to choose from.
fn names(modules: &[Module]) -> String {
    let mut rows = Vec::new();
    for module in modules {
        let (page, module_name) = (&module.page, as_html(&module.name));
        let mut add = |name: &str, address: String, what: String| {
            let row =
                format!("<li><a href=\"{address}\">{}</a> <span class=\"note\">{what}</span></li>\n", as_html(name));
            rows.push((name.to_lowercase(), module.group, row));
        };
        add(&module.name, format!("{page}.html"), "module".into());
        for item in module.items.iter().flat_map(|item| [item].into_iter().chain(&item.members)) {
            let declaration = as_html(&String::from_iter(item.declaration.iter().map(|(text, _)| text.as_str())));
            let address = format!("{page}.html#{}", anchor(item.kind, &item.name));
            add(&item.name, address, format!("{module_name} <code>{declaration}</code>"));
        }
    }
    rows.sort();
    let rows = String::from_iter(rows.into_iter().map(|(.., row)| row));
    format!(
        "<p id=\"count\" role=\"status\"></p>\n<ul id=\"names\">\n{rows}</ul>\n<script src=\"search.js\"></script>\n"
    )
}
