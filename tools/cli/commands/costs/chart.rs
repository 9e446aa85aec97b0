//! The live data over time, as a chart of stacked areas in SVG.

use super::heap::{History, size};
use crate::escaping::as_svg;

/// Okabe and Ito's colours, which stay apart for the colour-blind, and then a grey for all the other series.
const COLOURS: [&str; 8] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#bbbbbb"];
const WIDTH: f64 = 1100.0;
const HEIGHT: f64 = 480.0;
/// The edges of the plot.
const LEFT: f64 = 90.0;
const RIGHT: f64 = 760.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = 420.0;
const LONGEST_LABEL: usize = 40;

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let cut = text.char_indices().nth(LONGEST_LABEL).map(|(end, _)| format!("{}…", &text[..end]));
    let text = as_svg(cut.as_deref().unwrap_or(text));
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
}

fn rule(from: (f64, f64), to: (f64, f64), colour: &str) -> String {
    format!("<path d=\"M{:.1} {:.1}L{:.1} {:.1}\" stroke=\"{colour}\"/>\n", from.0, from.1, to.0, to.1)
}

/// A round step that gives an axis up to this length four to ten parts.
fn decimal_step(length: u64) -> u64 {
    let power = 10_u64.pow((length / 4).max(1).ilog10());
    [5 * power, 2 * power].into_iter().find(|&step| length / step >= 4).unwrap_or(power)
}

fn short_count(count: u64) -> String {
    let unit = [(1e9, " G"), (1e6, " M"), (1e3, " k")].into_iter().find(|&(unit, _)| count as f64 >= unit);
    unit.map_or(count.to_string(), |(unit, letter)| format!("{}{letter}", count as f64 / unit))
}

/// The lengths of the axes.
struct Scale {
    instructions: u64,
    bytes: u64,
}

impl Scale {
    fn x(&self, time: u64) -> f64 {
        LEFT + (RIGHT - LEFT) * time as f64 / self.instructions as f64
    }

    fn y(&self, bytes: u64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * bytes as f64 / self.bytes as f64
    }
}

fn axes(history: &History) -> (Scale, String) {
    let (peak, instructions) = (history.bytes_at_peak().max(1), history.end.max(1));
    let (bytes_step, time_step) = ((peak / 8).max(1).next_power_of_two(), decimal_step(instructions));
    let (scale, mut svg) = (Scale { instructions, bytes: peak.next_multiple_of(bytes_step) }, String::new());
    for bytes in (0..=scale.bytes / bytes_step).map(|steps| steps * bytes_step) {
        svg += &rule((LEFT, scale.y(bytes)), (RIGHT, scale.y(bytes)), "#dddddd");
        svg += &label(LEFT - 8.0, scale.y(bytes) + 4.0, "end", &size(bytes).replace(".0 ", " "));
    }
    for time in (0..=instructions / time_step).map(|steps| steps * time_step) {
        svg += &rule((scale.x(time), BOTTOM), (scale.x(time), BOTTOM + 5.0), "#555555");
        svg += &label(scale.x(time), BOTTOM + 20.0, "middle", &short_count(time));
    }
    svg += &label((LEFT + RIGHT) / 2.0, BOTTOM + 44.0, "middle", "instructions");
    (scale, svg)
}

fn bands(history: &History) -> String {
    let (scale, mut svg) = axes(history);
    let (own, rest) = history.largest(COLOURS.len() - 1);
    let mut heights = vec![0; history.times.len()];
    let points = |heights: &[u64]| {
        let point = |(&time, &height)| format!("{:.1},{:.1}", scale.x(time), scale.y(height));
        Vec::from_iter([(&0, &0)].into_iter().chain(history.times.iter().zip(heights)).map(point))
    };
    let coloured = Vec::from_iter(own.iter().zip(COLOURS).chain(rest.iter().zip(COLOURS.into_iter().rev())));
    for (index, &(series, colour)) in coloured.iter().enumerate() {
        let mut outline = points(&heights);
        heights.iter_mut().zip(&series.bytes).for_each(|(height, bytes)| *height += bytes);
        outline.extend(points(&heights).into_iter().rev());
        let (name, outline) = (as_svg(&series.function), outline.join(" "));
        svg += &format!("<polygon points=\"{outline}\" fill=\"{colour}\"><title>{name}</title></polygon>\n");
        // The legend has the order of the bands.
        let (x, y) = (RIGHT + 24.0, TOP + 44.0 * (coloured.len() - 1 - index) as f64);
        let amount = format!("up to {}", size(series.most()));
        let detail = if series.contents.is_empty() { amount } else { format!("{}, {amount}", series.contents) };
        svg += &format!("<rect x=\"{x}\" y=\"{y}\" width=\"14\" height=\"30\" fill=\"{colour}\"/>\n");
        svg += &label(x + 22.0, y + 12.0, "start", &series.function);
        svg += &format!("<g fill=\"#666666\">{}</g>\n", label(x + 22.0, y + 28.0, "start", &detail));
    }
    svg
}

pub fn svg(history: Option<&History>) -> String {
    let title = history.map_or("The run was too short for a census".into(), |history| {
        format!("Live data, at most {}", size(history.bytes_at_peak()))
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
         font-family=\"sans-serif\" font-size=\"13\" fill=\"#222222\">\n<title>{title}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<g font-size=\"17\">{}</g>\n{}</svg>\n",
        label(LEFT, TOP - 20.0, "start", &title),
        history.map(bands).unwrap_or_default(),
    )
}
