//! The censuses of a profile, summed up by the function that made the data and by what they are.

use super::functions::{OUTSIDE, place, qualified_name};
use super::table::{Table, share};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use tadka_format::Artifact;
use tadka_vm::{Contents, Profile};

/// A series that has never been this part of the peak is not shown by itself.
const THINNEST: u64 = 200;
const MOST_ROWS: usize = 20;
/// The table also shows what was live after each of so many parts of the run.
const PARTS_OF_RUN: [(u64, &str); 4] = [(1, "at 25%"), (2, "at 50%"), (3, "at 75%"), (4, "last")];

/// The live data of one kind that one function has made.
#[derive(Default)]
pub struct Series {
    pub function: String,
    pub contents: String,
    /// By census.
    pub bytes: Vec<u64>,
    objects_at_peak: u64,
    /// The line that has made the most at one time, and how much.
    place: (String, u64),
}

pub struct History {
    /// The instructions before each census. There is at least one.
    pub times: Vec<u64>,
    /// The instructions of the whole run.
    pub end: u64,
    /// The census with the most data.
    pub peak: usize,
    /// Those that have been largest come first.
    pub series: Vec<Series>,
}

fn describe(contents: Contents, artifact: &Artifact) -> String {
    let words = match contents {
        Contents::Constructor(number) => {
            let name = artifact.names().constructors.get(number as usize).map_or("?", String::as_str);
            // After a space, the optimizer marks a constructor whose layout it has changed.
            let name = name.split(' ').next().unwrap_or(name);
            return if name.starts_with(':') { format!("({name})") } else { name.into() };
        }
        Contents::Thunk => "thunk",
        Contents::Closure => "closure",
        Contents::Variable => "free variable",
        Contents::Integer => "long integer",
        Contents::Float => "float",
        Contents::Array => "array or text",
        Contents::Reference => "reference",
        Contents::Note => "result under a choice",
        Contents::Thread => "waiting thread",
        Contents::Search => "inner search",
        Contents::Stack => "stack frame",
    };
    words.into()
}

pub fn size(bytes: u64) -> String {
    let units = ["KiB", "MiB", "GiB", "TiB"];
    match (bytes.max(1).ilog2() / 10).min(units.len() as u32) {
        0 => format!("{bytes} B"),
        power => format!("{:.1} {}", bytes as f64 / 1024_f64.powi(power as i32), units[power as usize - 1]),
    }
}

/// Of several series, as one.
fn merged(series: &[Series], censuses: usize, function: String) -> Series {
    Series {
        function,
        bytes: (0..censuses).map(|census| series.iter().map(|series| series.bytes[census]).sum()).collect(),
        objects_at_peak: series.iter().map(|series| series.objects_at_peak).sum(),
        ..Series::default()
    }
}

impl Series {
    pub fn most(&self) -> u64 {
        self.bytes.iter().max().copied().unwrap_or(0)
    }
}

impl History {
    /// There is none without a census.
    pub fn of(profile: &Profile, artifact: &Artifact, end: u64) -> Option<History> {
        let censuses = &profile.censuses;
        let peak = (0..censuses.len()).max_by_key(|&census| censuses[census].bytes())?;
        let mut all = BTreeMap::new();
        for (index, census) in censuses.iter().enumerate() {
            for holding in &census.holdings {
                let maker = holding.maker.map(|(function, line)| (&profile.functions[function], line));
                let contents = describe(holding.contents, artifact);
                let series =
                    all.entry((holding.maker.map(|it| it.0), contents)).or_insert_with_key(|(_, contents)| Series {
                        function: maker.map_or(OUTSIDE.into(), |(function, _)| qualified_name(function)),
                        contents: contents.clone(),
                        bytes: vec![0; censuses.len()],
                        ..Series::default()
                    });
                series.bytes[index] += holding.bytes;
                series.objects_at_peak += if index == peak { holding.objects } else { 0 };
                if let Some((function, line)) = maker.filter(|_| holding.bytes > series.place.1) {
                    series.place = (place(function, line), holding.bytes);
                }
            }
        }
        let mut series = Vec::from_iter(all.into_values());
        series.sort_by_cached_key(|series| Reverse(series.most()));
        Some(History { times: censuses.iter().map(|census| census.time).collect(), end, peak, series })
    }

    pub fn bytes_at_peak(&self) -> u64 {
        self.series.iter().map(|series| series.bytes[self.peak]).sum()
    }

    /// Up to so many of the largest series, and one for all the others if there are any.
    pub fn largest(&self, count: usize) -> (&[Series], Option<Series>) {
        let thinnest = self.bytes_at_peak() / THINNEST;
        let (shown, rest) =
            self.series.split_at(self.series.iter().take(count).take_while(|it| it.most() >= thinnest).count());
        (shown, (!rest.is_empty()).then(|| merged(rest, self.times.len(), format!("({} more)", rest.len()))))
    }

    pub fn text(&self) -> String {
        let (censuses, whole) = (self.times.len(), self.bytes_at_peak());
        let (shown, rest) = self.largest(MOST_ROWS);
        let mut shown = Vec::from_iter(shown);
        shown.sort_by_key(|series| Reverse(series.bytes[self.peak]));
        let total = merged(&self.series, censuses, "total".into());
        let moments = PARTS_OF_RUN.map(|(parts, _)| {
            let time = self.end / PARTS_OF_RUN.len() as u64 * parts;
            (0..censuses).min_by_key(|&census| self.times[census].abs_diff(time)).unwrap_or(0)
        });
        let figures = [&["live at peak", "share", "objects", "most"], &PARTS_OF_RUN.map(|(_, head)| head)[..]].concat();
        let mut table = Table::new(&figures, &["what", "line", "made by"]);
        for series in shown.into_iter().chain(&rest).chain([&total]) {
            let at_peak = series.bytes[self.peak];
            let peak = [size(at_peak), share(at_peak, whole), series.objects_at_peak.to_string(), size(series.most())];
            let words = [&series.contents, &series.place.0, &series.function].map(String::clone);
            table.push(peak.into_iter().chain(moments.map(|census| size(series.bytes[census]))).chain(words));
        }
        format!("{}The peak came after {} of the instructions.", table.text(), share(self.times[self.peak], self.end))
    }
}
