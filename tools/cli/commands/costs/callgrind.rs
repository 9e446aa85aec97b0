//! A profile in Callgrind's format, which `callgrind_annotate` and KCachegrind read.

use super::functions::{OUTSIDE, qualified_name, sum};
use crate::escaping::printable;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tadka_vm::{Cost, Function, Profile};

/// As the format names a file that is not known.
const NO_FILE: &str = "???";

/// An artifact has only the name of each file. Its folder is looked for from that of the program's source, upward.
fn path_of(function: &Function, source: &Path) -> String {
    if function.file.is_empty() {
        return NO_FILE.into();
    }
    let in_hierarchy = PathBuf::from_iter(function.module.split('.')).with_file_name(&function.file);
    let beside = source.with_file_name(&function.file);
    let mut paths = source.ancestors().skip(1).map(|folder| folder.join(&in_hierarchy)).chain([beside]);
    printable(&paths.find(|path| path.is_file()).unwrap_or(in_hierarchy.clone()).to_string_lossy())
}

fn figures(Cost { instructions, allocations, choices, bulk_words }: Cost) -> String {
    format!("{instructions} {allocations} {choices} {bulk_words}")
}

/// A reader adds up the calls of a function to find its total. So a call that a total already includes is left out.
pub fn text(profile: &Profile, source: &Path) -> String {
    // By the function, and then by the line and what it calls. A line's own cost has no callee.
    let mut costs = BTreeMap::<Option<usize>, BTreeMap<(u32, Option<usize>), Cost>>::new();
    let mut first_lines = vec![u32::MAX; profile.functions.len()];
    costs.entry(None).or_default().insert((0, None), profile.outside);
    for chain in profile.chains.iter().filter(|chain| chain.total != Cost::default()) {
        *costs.entry(Some(chain.function)).or_default().entry((chain.line, None)).or_default() += chain.own;
        first_lines[chain.function] = first_lines[chain.function].min(chain.line);
        if !chain.is_recursive {
            let caller = chain.caller.map(|caller| &profile.chains[caller]);
            let call = (caller.map_or(0, |caller| caller.line), Some(chain.function));
            *costs.entry(caller.map(|caller| caller.function)).or_default().entry(call).or_default() += chain.total;
        }
    }
    let mut paths = BTreeMap::new();
    let names = Vec::from_iter(profile.functions.iter().map(|function| {
        let path = paths.entry((&function.module, &function.file)).or_insert_with(|| path_of(function, source));
        (path.clone(), printable(&qualified_name(function)))
    }));
    let mut text = format!(
        "# callgrind format\nversion: 1\ncreator: tadka {}\ncmd: {}\npositions: line\n\
         events: Instructions Allocations Choices BulkWords\nsummary: {}\n",
        env!("CARGO_PKG_VERSION"),
        printable(&source.to_string_lossy()),
        figures(sum(profile.chains.iter().map(|chain| chain.own).chain([profile.outside]))),
    );
    for (function, lines) in costs {
        let (file, name) = function.map_or((NO_FILE, OUTSIDE), |function| (&names[function].0, &names[function].1));
        text += &format!("\nfl={file}\nfn={name}\n");
        for ((line, callee), cost) in lines {
            if let Some(callee) = callee {
                let (file, name) = &names[callee];
                text += &format!("cfi={file}\ncfn={name}\ncalls=1 {}\n", first_lines[callee]);
            }
            text += &format!("{line} {}\n", figures(cost));
        }
    }
    text
}
