//! A search tree as SVG. It grows to the right, and the branches of a choice lie below each other, the first on top.

use super::layout::{self, Look, Node};
use crate::escaping::as_svg;
use std::fmt::Write;
use tadka_vm::{Ending, SearchTree};

// In pixels.
const MARGIN: usize = 16;
const HEADER: usize = 84;
const ROW: usize = 40;
const BOX_HEIGHT: usize = 34;
const PADDING: usize = 8;
/// From a box to where its lines part, and from the label of a line to the next box.
const GAP: usize = 12;
/// A character of the font is a little narrower.
const TENTHS_PER_CHARACTER: usize = 74;

/// In characters.
const LONGEST_LINE: usize = 72;
const LONGEST_LABEL: usize = 24;

const LEGEND: [(Look, &str); 9] = [
    (Look::Choice, "choice"),
    (Look::Narrowing, "narrowing"),
    (Look::Ended(Ending::Answer), "answer"),
    (Look::Ended(Ending::Failure), "failure"),
    (Look::Ended(Ending::Suspension), "suspension"),
    (Look::Ended(Ending::Error), "error"),
    (Look::Ended(Ending::Stop), "end of the run"),
    (Look::Folded, "folded"),
    (Look::Unexplored, "not explored"),
];

const STYLE: &str = "\
text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1f2328;white-space:pre}\
.heading{font-size:14px;font-weight:bold}.minor{fill:#57606a}\
path{fill:none;stroke:#8c959f}.aside{stroke-dasharray:4 3}\
.choice{fill:#ddf4ff;stroke:#0969da}.narrowing{fill:#fbefff;stroke:#8250df}\
.answer{fill:#bff0c8;stroke:#1a7f37}.failure{fill:#ffebe9;stroke:#e5a5a5}\
.suspension{fill:#fff8c5;stroke:#9a6700}.error{fill:#ffb3b0;stroke:#a40e26;stroke-width:2}\
.stop{fill:#ffd8b5;stroke:#bc4c00;stroke-width:2}.folded{fill:#eaeef2;stroke:#57606a}\
.unexplored{fill:#fff;stroke:#8c959f;stroke-dasharray:4 3}";

fn class(look: Look) -> &'static str {
    match look {
        Look::Choice => "choice",
        Look::Narrowing => "narrowing",
        Look::Ended(Ending::Answer) => "answer",
        Look::Ended(Ending::Failure) => "failure",
        Look::Ended(Ending::Suspension) => "suspension",
        Look::Ended(Ending::Error) => "error",
        Look::Ended(Ending::Stop) => "stop",
        Look::Folded | Look::Junction => "folded",
        Look::Unexplored => "unexplored",
    }
}

fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most { text.into() } else { text.chars().take(most - 1).chain(['…']).collect() }
}

/// The characters of East Asia, and all that come after them, count twice.
fn width_of(text: &str) -> usize {
    let columns: usize = text.chars().map(|character| if character >= '\u{2e80}' { 2 } else { 1 }).sum();
    (columns * TENTHS_PER_CHARACTER).div_ceil(10)
}

#[derive(Default)]
struct Canvas {
    elements: String,
    width: usize,
    /// Those that are taken.
    rows: usize,
}

pub fn draw(tree: &SearchTree) -> String {
    let mut canvas = Canvas::default();
    let heading = format!("Search tree: {}", layout::summary(&tree.tally(0)));
    canvas.text(MARGIN, MARGIN + 12, "heading", &heading);
    canvas.legend(MARGIN + 28);
    canvas.subtree(&layout::lay_out(tree), MARGIN);
    let (width, height) = (canvas.width + MARGIN, HEADER + canvas.rows * ROW + MARGIN);
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>{heading}</title>\n<style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        canvas.elements
    )
}

impl Canvas {
    fn text(&mut self, left: usize, baseline: usize, class: &str, text: &str) {
        self.width = self.width.max(left + width_of(text));
        let _ = writeln!(self.elements, r#"<text x="{left}" y="{baseline}" class="{class}">{}</text>"#, as_svg(text));
    }

    fn rectangle(&mut self, look: Look, (left, top): (usize, usize), (width, height): (usize, usize)) {
        self.width = self.width.max(left + width);
        let (class, place) = (class(look), format!(r#"x="{left}" y="{top}" width="{width}" height="{height}""#));
        let _ = writeln!(self.elements, r#"<rect class="{class}" {place} rx="4"/>"#);
    }

    fn legend(&mut self, top: usize) {
        let mut left = MARGIN;
        for (look, meaning) in LEGEND {
            self.rectangle(look, (left, top), (14, 14));
            self.text(left + 18, top + 11, "minor", meaning);
            left += 18 + width_of(meaning) + GAP;
        }
    }

    /// Draws a node in the next row, beside its first child.
    fn subtree(&mut self, node: &Node, left: usize) {
        let middle = self.middle();
        let right = left + self.node(node, left, middle);
        let labels = Vec::from_iter(node.children.iter().map(|child| shortened(&child.label, LONGEST_LABEL)));
        let label_width = labels.iter().map(|label| width_of(label)).max().unwrap_or(0);
        let (fork, next) = (right + GAP, right + 2 * GAP + label_width);
        let (mut start, mut above) = (right, middle);
        for (child, label) in node.children.iter().zip(labels) {
            let (row, class) = (self.middle(), if child.is_aside { "aside" } else { "branch" });
            let _ = writeln!(self.elements, r#"<path class="branch" d="M{start} {above}H{fork}V{row}"/>"#);
            let _ = writeln!(self.elements, r#"<path class="{class}" d="M{fork} {row}H{next}"/>"#);
            if !label.is_empty() {
                self.text(fork + GAP / 2, row - 4, "minor", &label);
            }
            self.subtree(child, next);
            (start, above) = (fork, row);
        }
        self.rows += usize::from(node.children.is_empty());
    }

    /// Of the next row.
    fn middle(&self) -> usize {
        HEADER + self.rows * ROW + ROW / 2
    }

    /// Gives its width.
    fn node(&mut self, node: &Node, left: usize, middle: usize) -> usize {
        if node.look == Look::Junction {
            self.rectangle(node.look, (left, middle - 4), (8, 8));
            return 8;
        }
        let [first, second] = node.lines.each_ref().map(|line| shortened(line, LONGEST_LINE));
        let width = width_of(&first).max(width_of(&second)) + 2 * PADDING;
        let _ = writeln!(self.elements, "<g><title>{}</title>", as_svg(node.lines.join(" ").trim_end()));
        self.rectangle(node.look, (left, middle - BOX_HEIGHT / 2), (width, BOX_HEIGHT));
        if second.is_empty() {
            self.text(left + PADDING, middle + 4, "major", &first);
        } else {
            self.text(left + PADDING, middle - 3, "major", &first);
            self.text(left + PADDING, middle + 11, "minor", &second);
        }
        self.elements += "</g>\n";
        width
    }
}
