//! The chains of a profile as a flame graph.

use super::functions::{OUTSIDE, qualified_name};
use crate::escaping::printable;
use crate::messages::Failure;
use std::collections::HashMap;
use tadka_vm::Profile;

/// A frame with less than this part of the instructions would be too narrow to see, and counts for its caller.
const NARROWEST: u64 = 1_000;

/// The chains that differ only in their lines.
#[derive(Default)]
struct Frame {
    caller: usize,
    function: usize,
    own: u64,
    total: u64,
}

/// The first stands for the whole run, and each comes after its caller.
fn frames(profile: &Profile) -> Vec<Frame> {
    let outside = profile.outside.instructions;
    let mut frames = vec![Frame { own: outside, total: outside, ..Frame::default() }];
    let (mut known, mut frame_of_chain) = (HashMap::new(), Vec::new());
    for chain in &profile.chains {
        let caller = chain.caller.map_or(0, |caller| frame_of_chain[caller]);
        let frame = *known.entry((caller, chain.function)).or_insert_with(|| {
            frames.push(Frame { caller, function: chain.function, ..Frame::default() });
            frames.len() - 1
        });
        frame_of_chain.push(frame);
        frames[frame].own += chain.own.instructions;
        frames[frame].total += chain.total.instructions;
        frames[0].total += chain.own.instructions;
    }
    frames
}

pub fn svg(profile: &Profile) -> Result<Vec<u8>, Failure> {
    let frames = frames(profile);
    let mut stacks = vec![(OUTSIDE.to_string(), frames[0].own)];
    let mut stack_of_frame = vec![Some(0)];
    for frame in &frames[1..] {
        let caller: Option<usize> = stack_of_frame[frame.caller];
        let is_shown = frame.total >= (frames[0].total / NARROWEST).max(1);
        stack_of_frame.push(caller.filter(|_| is_shown).map(|_| stacks.len()));
        match caller {
            Some(caller) if is_shown => {
                let name = printable(&qualified_name(&profile.functions[frame.function])).replace([';', ' '], "_");
                let stack = if caller == 0 { name } else { format!("{};{name}", stacks[caller].0) };
                stacks.push((stack, frame.own));
            }
            Some(caller) => stacks[caller].1 += frame.total,
            None => {}
        }
    }
    // The library refuses a graph with nothing in it.
    stacks[0].1 += u64::from(frames[0].total == 0);
    let lines = Vec::from_iter(stacks.iter().filter(|(_, own)| *own > 0).map(|(stack, own)| format!("{stack} {own}")));
    let mut options = inferno::flamegraph::Options::default();
    options.title = "Instructions by chain of calls".into();
    options.count_name = "instructions".into();
    options.deterministic = true;
    let mut svg = Vec::new();
    inferno::flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)
        .map_err(|cause| Failure::error(format!("cannot draw the flame graph: {cause}")))?;
    Ok(svg)
}
