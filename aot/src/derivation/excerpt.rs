//! Cuts code down to what a reader needs to see a change.

/// The most lines of one side of a change, and of a function that is shown whole.
const MOST_CHANGED_LINES: usize = 20;
const MOST_WHOLE_LINES: usize = 200;
const MOST_CHANGED_FUNCTIONS: usize = 4;
const MOST_COLUMNS: usize = 160;

pub fn whole<'c>(lines: impl Iterator<Item = &'c str>) -> String {
    block(&Vec::from_iter(lines), "  ", MOST_WHOLE_LINES)
}

/// Takes the code of each function before a rewrite, if it was there, and after.
pub fn changes<'c>(mut functions: impl Iterator<Item = (Option<&'c str>, &'c str)>) -> String {
    let side = |title: &str, lines: &[&str]| format!("  {title}:\n{}", block(lines, "    ", MOST_CHANGED_LINES));
    let mut text = String::new();
    for (before, after) in functions.by_ref().take(MOST_CHANGED_FUNCTIONS) {
        let after = Vec::from_iter(after.lines());
        text += &match before.map(|code| Vec::from_iter(code.lines())) {
            Some(before) => {
                let [before, after] = differing(&before, &after);
                side("before", before) + &side("after", after)
            }
            None => side("new", &after),
        };
    }
    match functions.count() {
        0 => text,
        count => format!("{text}  ({count} more functions change)\n"),
    }
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// A line without the numbers in its names, which shift whenever an earlier variable comes or goes.
fn unnumbered(line: &str) -> String {
    let (mut text, mut is_in_name) = (String::new(), false);
    for character in line.trim_start().trim_end_matches(';').chars() {
        let is_suffix = is_in_name && (character == '_' || character.is_ascii_digit());
        is_in_name = is_suffix || character.is_alphabetic();
        text.extend((!is_suffix).then_some(character));
    }
    text
}

/// The lines from the first that differs to the last, and at least one on each side.
fn differing<'l, 'c>(before: &'l [&'c str], after: &'l [&'c str]) -> [&'l [&'c str]; 2] {
    let differs_in_numbers_alone =
        before.iter().map(|line| unnumbered(line)).eq(after.iter().map(|line| unnumbered(line)));
    let is_same = |(old, new): &(&&str, &&str)| {
        if differs_in_numbers_alone { old == new } else { unnumbered(old) == unnumbered(new) }
    };
    let most_common = before.len().min(after.len()) - 1;
    let front = before.iter().zip(after).take_while(is_same).count().min(most_common);
    let back = before.iter().rev().zip(after.iter().rev()).take_while(is_same).count().min(most_common - front);
    [before, after].map(|lines| &lines[front..lines.len() - back])
}

/// Lines at a new margin. If they are too many, those in the middle are left out.
fn block(lines: &[&str], margin: &str, most: usize) -> String {
    let least = lines.iter().map(|line| indentation(line)).min().unwrap_or(0);
    let shown = |lines: &[&str]| -> String {
        let one = |line: &&str| match line[least..].char_indices().nth(MOST_COLUMNS) {
            Some((end, _)) => format!("{margin}{} ...\n", &line[least..][..end]),
            None => format!("{margin}{}\n", &line[least..]),
        };
        lines.iter().map(one).collect()
    };
    if lines.len() <= most + 1 {
        return shown(lines);
    }
    let (front, back) = (shown(&lines[..most / 2]), shown(&lines[lines.len() - most / 2..]));
    format!("{front}{margin}... {} more lines ...\n{back}", lines.len() - most)
}
